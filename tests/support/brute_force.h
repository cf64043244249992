#pragma once

#include "common/problem/problem.h"

namespace asymdpop {

// Tries every assignment, and returns the optimum at `decimals_of(problem)` places, or kForbidden.
Cost brute_force_optimum(const Problem& problem);

}  // namespace asymdpop
