#pragma once

#include <span>

#include "common/problem/problem.h"
#include "proto/launch.pb.h"

namespace asymdpop {

// With `--reveal own` no party has the whole answer. Whoever started them all from one problem may
// have it, so this fills in `outcome` from the agents' own results and prices it. Throws an Error
// if a value is missing.
void gather_own_results(const Problem& problem, std::span<const wire::Finish> finishes,
                        wire::Outcome& outcome);

}  // namespace asymdpop
