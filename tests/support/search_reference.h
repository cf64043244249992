#pragma once

#include <optional>
#include <vector>

#include "common/problem/problem.h"
#include "coordinator/planner/plan.h"

namespace asymdpop {

// Searches in the clear, one assignment at a time, by the public schedule of the plan. Returns the
// position of each variable's value, or nothing if it found no assignment that breaks no rule.
std::optional<std::vector<std::size_t>> search_in_the_clear(const Problem& problem,
                                                            const Plan& plan);

}  // namespace asymdpop
