#pragma once

#include "cli/console/command.h"

namespace asymdpop {

// The other end of Python's `start`. It takes requests until its standard input ends. Each is a
// line with a word and a number, and then so many bytes of a problem file.
//
//   start N    Start the parties for this problem.
//   solve N    Solve this one in its place.
//   patch N    Solve the last one, with the costs of these tables for those of the same names.
//   end 0      End now, even in a round.
//
// Each is answered by events, of which the last is `result` if there is a round, and then `done`
// with an exit code. If the problem is refused, the last one stays in force.
Command start_command();

}  // namespace asymdpop
