#pragma once

#include <vector>

#include "tools/logs/recorded_run.h"

namespace asymdpop {

// Returns the coordinator's plan or, without it, the part of the tree that the agents at hand know.
std::vector<PlannedNode> tree_of(const RecordedRun& run);

}  // namespace asymdpop
