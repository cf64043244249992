#pragma once

#include <string>
#include <vector>

namespace asymdpop {

// Runs `asymdpop --python WORDS`, which is private to the Python package. It is a command with
// --events and --end-with-parent whose last event is `exit`, with the exit code as its text: a
// program that ignores SIGCHLD has no other way to learn that.
int run_for_python(const std::vector<std::string>& words);

}  // namespace asymdpop
