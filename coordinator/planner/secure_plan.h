#pragma once

#include "coordinator/planner/plan.h"

namespace asymdpop {

// This is `make_plan` for secure mode. The plan's tree is the elimination tree: a variable's parent
// is the next to be eliminated of those that share its bucket.
Plan make_secure_plan(const PlanRequest& request, const std::atomic<bool>& cancelled);

}  // namespace asymdpop
