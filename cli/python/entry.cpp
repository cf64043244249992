#include "cli/python/entry.h"

#include <poll.h>
#include <unistd.h>

#include "cli/console/events.h"
#include "cli/console/parser.h"
#include "cli/python/outline.h"
#include "cluster/launcher/signals.h"

namespace asymdpop {
namespace {

// The parent reads the events, so their pipe tells whether it has ended already.
bool has_parent_ended() {
  pollfd events{.fd = STDERR_FILENO};
  return ::poll(&events, 1, 0) > 0;
}

}  // namespace

int run_for_python(const std::vector<std::string>& words) {
  interrupt_when_parent_ends();
  if (has_parent_ended()) return exit_code(Status::failed);
  speak_to_python();
  std::vector<Command> commands = all_commands();
  commands.push_back({.name = "outline", .run = print_outlines});
  const int code = run_command_line(commands, words, "");
  print_text_event("exit", std::to_string(code));
  return code;
}

}  // namespace asymdpop
