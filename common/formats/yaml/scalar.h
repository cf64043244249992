#pragma once

#include <string>
#include <string_view>

namespace asymdpop::yaml {

// Writes valid UTF-8 as a scalar on one line that any YAML reader takes as that string, in brackets
// too.
std::string write_scalar(std::string_view text);

}  // namespace asymdpop::yaml
