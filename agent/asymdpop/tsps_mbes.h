#pragma once

#include "common/tree/schedule.h"

namespace asymdpop {

// Algorithm 3 of the paper. By the mini-batch elimination scheme (MBES), a node eliminates k_e
// variables at a time, from just the tables that name them. By the table-set propagation scheme
// (TSPS), it sends its parent a set of small tables, and joins its functions only up to k_p
// variables.
std::optional<Schedule> schedule_tsps_mbes(NodeTables tables, const ScheduleRequest& request);

}  // namespace asymdpop
