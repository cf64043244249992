#include "cli/python/entry.h"

#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <optional>

#include "cli/console/events.h"
#include "cli/console/parser.h"
#include "cli/console/terminal.h"
#include "cli/python/outline.h"
#include "cli/python/start.h"
#include "cluster/launcher/signals.h"

namespace asymdpop {
namespace {

constexpr std::string_view kKeyword = "--keyword=";

// The parent reads the events, so their pipe tells whether it has ended already.
bool has_parent_ended() {
  pollfd events{.fd = STDERR_FILENO};
  return ::poll(&events, 1, 0) > 0;
}

// Turns `memory_limit=2G`, or one of Python's constants as in `secure:True`, into a flag. A keyword
// that changes nothing gives none, and so may be that of another command.
std::optional<std::string> flag_for(const std::string& keyword, const std::string& called,
                                    const std::vector<Command>& commands) {
  const std::string name = keyword.substr(0, keyword.find_first_of(":="));
  const std::string value = keyword.substr(name.size());
  std::string flag = "--" + name;
  std::ranges::replace(flag, '_', '-');
  for (const Command& command : commands) {
    const auto option = std::ranges::find(command.options, flag, &Option::name);
    if (option == command.options.end()) continue;
    const bool is_switch = option->takes == Option::Takes::nothing;
    if (value == ":None" || (value == ":False" && is_switch)) return {};
    if (command.name != called) continue;
    if (value.starts_with('=') && !is_switch) return flag + value;
    if (value == ":True" && is_switch) return flag;
    const bool can_be_on = std::ranges::count(option->choices, "on") > 0;
    if (can_be_on) return flag + (value == ":True" ? "=on" : "=off");
    throw bad_input("{} cannot be {}; give {}", name, value.substr(1),
                    is_switch ? "True or False" : "a value, or None");
  }
  throw bad_input("there is no option {} here; see the options of the command", name);
}

}  // namespace

int run_for_python(const std::vector<std::string>& words) {
  interrupt_when_parent_ends();
  if (has_parent_ended()) return exit_code(Status::failed);
  speak_to_python();
  std::vector<Command> commands = all_commands();
  commands.push_back({.name = "outline", .run = print_outlines});
  commands.push_back(start_command());
  int code = exit_code(Status::bad_input);
  try {
    std::vector<std::string> flags;
    for (const std::string& word : words) {
      const auto flag = word.starts_with(kKeyword)
                            ? flag_for(word.substr(kKeyword.size()), words[0], commands)
                            : word;
      if (flag) flags.push_back(*flag);
    }
    code = run_command_line(commands, flags, "");
  } catch (const Error& error) {
    print_error(error.what());
  }
  print_text_event("exit", std::to_string(code));
  return code;
}

}  // namespace asymdpop
