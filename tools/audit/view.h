#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "tools/audit/grid.h"
#include "tools/audit/variable_index.h"
#include "tools/logs/recorded_run.h"

namespace asymdpop::privacy {

// A table that an agent could read, put together if it came in slices.
struct SeenTable {
  Grid grid;
  std::string node;        // This node sent or opened it.
  std::string sender;      // This agent hosts that node.
  bool is_foreign = true;  // Otherwise the agent made it itself.
  bool is_opened = false;  // It is a sum that came under pads.
};

// Returns the tables that `agent` could read in one attempt. Its own log tells them, or failing
// that, the logs of those that it exchanged them with.
std::vector<SeenTable> view_of(const std::string& agent, std::uint32_t attempt,
                               const RecordedRun& run, const VariableIndex& variables);

}  // namespace asymdpop::privacy
