#pragma once

#include "tools/audit/audit.h"
#include "tools/logs/recorded_run.h"

namespace asymdpop {

// Returns all that the page's scripts show. It holds no costs but the total, unless `with_cells`.
// `read_problem` is as for `audit_run`.
Json page_data(const RecordedRun& run, const privacy::ProblemReader& read_problem, bool with_cells);

}  // namespace asymdpop
