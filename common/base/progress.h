#pragma once

#include <functional>
#include <string_view>

namespace asymdpop {

// Is told how far a long task has come: the name of its present phase, such as "planning", and the
// fraction of that phase that is done. Libraries call it often, and accept an empty one.
using OnProgress = std::function<void(std::string_view phase, double fraction)>;

}  // namespace asymdpop
