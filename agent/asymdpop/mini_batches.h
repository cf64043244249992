#pragma once

#include <optional>
#include <vector>

#include "common/tree/schedule.h"

namespace asymdpop {

// Lines 28 and 29 of Algorithm 3. Returns EVSet: the mini-batches in which `node` eliminates the
// variables of `scopes` that have it as their site. The variable with the smallest bucket goes
// first. A batch has k_e variables that tables connect, and more where that costs nothing and saves
// a large table. It gives up at the limits of the request.
std::optional<std::vector<Scope>> choose_mini_batches(const std::vector<Scope>& scopes, Rank node,
                                                      const ScheduleRequest& request);

}  // namespace asymdpop
