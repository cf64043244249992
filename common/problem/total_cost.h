#pragma once

#include <cstddef>
#include <span>

#include "common/problem/problem.h"

namespace asymdpop {

// Returns the total at `decimals_of(problem)` places, given each variable's position in its domain.
Cost total_cost(const Problem& problem, std::span<const std::size_t> assignment);

}  // namespace asymdpop
