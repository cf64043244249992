#pragma once

#include <cstdint>
#include <string>

#include "cli/console/command.h"
#include "common/base/error.h"

// What the commands that read a run folder have in common.
namespace asymdpop {

Option run_argument(std::string& place);
Option round_option(std::uint64_t& round);

// Prints the JSON with which `logs --json` and `audit --json` fail.
void print_inspection_error(const Error& error);

}  // namespace asymdpop
