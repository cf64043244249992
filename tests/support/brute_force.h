#pragma once

#include "common/problem/problem.h"

namespace asymdpop {

// Prices an assignment, limits included, at `decimals_of(problem)` places or as kForbidden.
Cost true_cost(const Problem& problem, std::span<const std::size_t> positions);

// Tries every assignment, and returns the optimum at `decimals_of(problem)` places, or kForbidden.
Cost brute_force_optimum(const Problem& problem);

}  // namespace asymdpop
