#pragma once

#include "coordinator/planner/tree_scorer.h"

namespace asymdpop {

// Adds cut variables until the tables fit, or until no cut helps, the budget is spent, or the run
// would take more than `most_seconds`.
Candidate condition_to_fit(TreeScorer& scorer, Candidate start, double most_seconds);

}  // namespace asymdpop
