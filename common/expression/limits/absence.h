#pragma once

#include <span>
#include <string>

#include "common/problem/problem.h"

namespace asymdpop::expression {

// Returns an agent's share without the variables of the absent agents. Its functions take their
// `if_absent` values. Throws an Error, which names nothing private, if it cannot do without one.
Problem without_agents(Problem share, std::span<const std::string> absent);

}  // namespace asymdpop::expression
