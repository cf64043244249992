#pragma once

#include <string>
#include <vector>

#include "cli/console/command.h"

// Each writes a script that completes commands, options, their choices and the names of files.
namespace asymdpop {

std::string bash_completion(const std::vector<Command>& commands);
std::string zsh_completion(const std::vector<Command>& commands);

}  // namespace asymdpop
