#pragma once

#include "common/base/error.h"
#include "coordinator/planner/draft.h"

namespace asymdpop {

// Says why `refused` cannot be run, and what to do about it. It advises only options with which
// `make_draft` gave a plan that would be accepted. Those trials are paid for from `budget`.
Error explain_refusal(const PlanRequest& request, const Draft& refused, const MakeDraft& make_draft,
                      WorkBudget& budget);

}  // namespace asymdpop
