#pragma once

#include <vector>

#include "common/problem/problem.h"
#include "tools/audit/audited_function.h"
#include "tools/logs/recorded_run.h"

namespace asymdpop::privacy {

// Lets each agent reconstruct what it can, and holds that against the problem's private functions.
// Requires a run that has begun an attempt.
std::vector<AuditedFunction> find_exposure(const RecordedRun& run, const Problem& problem);

}  // namespace asymdpop::privacy
