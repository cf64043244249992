#include <string>
#include <vector>

#include "cli/console/command.h"
#include "cli/console/parser.h"
#include "cli/python/entry.h"

int main(int argc, char** argv) {
  const std::vector<std::string> words(argv + 1, argv + argc);
  if (!words.empty() && words[0] == "--python") {
    return asymdpop::run_for_python({words.begin() + 1, words.end()});
  }
  return asymdpop::run_command_line(asymdpop::all_commands(), words, ASYMDPOP_VERSION);
}
