#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "common/tree/placement.h"
#include "coordinator/planner/work_budget.h"

namespace asymdpop {

// What a run would take. Without cut variables its counts of cells and messages are exact; with
// them it includes a last pass that the run may not need in full.
struct Forecast {
  struct Agent {
    double peak_table_bytes = 0;
    double all_table_bytes = 0;  // It would take this if it freed none.
    double cells_visited = 0;
    double bytes_sent = 0;
    double largest_table_cells = 0;
    Scope largest_table;
  };

  double cells_visited = 0;
  double messages = 0;
  double bytes = 0;
  double seconds = 0;  // This is for a typical machine, and leaves out start-up.
  double passes = 1;
  std::uint32_t max_table_dims = 0;
  double max_table_cells = 0;
  // All agents' tables take this much at once if they share a machine.
  double host_table_bytes = 0;
  std::vector<Agent> agents;
};

// What reaches one node, which its seed must prepare it for.
struct NodeTraffic {
  Scope variables;
  double most_message_cells = 0;
  Scope partners;  // It exchanges messages with these nodes, whatever its algorithm's reach.
};

struct ForecastRequest {
  std::size_t agent_count = 0;
  Strategy strategy;
  std::uint32_t cell_bytes = 2;  // This is a guess: the real width depends on the costs.
  double most_seconds = kUnbounded;
};

// Runs each node's schedule on scopes alone. Gives up as soon as the run would take longer than
// `most_seconds` or is hopeless, or `budget` is spent.
std::optional<Forecast> forecast(const Placement& placement, const ForecastRequest& request,
                                 WorkBudget& budget, std::vector<NodeTraffic>* traffic = nullptr);

}  // namespace asymdpop
