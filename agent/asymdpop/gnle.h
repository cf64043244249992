#pragma once

#include "common/tree/schedule.h"

namespace asymdpop {

// Generalised non-local elimination (GNLE), which is Algorithm 1 of the paper. A node eliminates
// once for each branch, and sends its parent one table.
std::optional<Schedule> schedule_gnle(NodeTables tables, const ScheduleRequest& request);

}  // namespace asymdpop
