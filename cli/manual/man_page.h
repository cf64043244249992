#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "cli/console/command.h"

namespace asymdpop {

// Writes the page asymdpop(1) in roff.
std::string man_page(const std::vector<Command>& commands, std::string_view version);

}  // namespace asymdpop
