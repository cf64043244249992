#pragma once

#include "tools/logs/recorded_run.h"

namespace asymdpop {

// All that the page's scripts show. It holds no costs but the total, unless `with_cells`.
Json page_data(const RecordedRun& run, const std::string& problem_file, bool with_cells);

}  // namespace asymdpop
