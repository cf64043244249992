#pragma once

#include <string>

#include "cli/console/command.h"
#include "common/problem/problem.h"

namespace asymdpop {

// Where `generate` and `convert` put a problem.
struct Destination {
  std::string path = "-";  // "-" is standard output.
  std::string format;      // If it is empty, the path's extension tells.
};

Option format_option(Destination& destination);

// Settles the format, or throws an Error, so that a wrong call fails before any work is done.
void prepare(Destination& destination);

// Prints what the format cannot hold, and never overwrites a file.
void save(const Problem& problem, const Destination& destination);

}  // namespace asymdpop
