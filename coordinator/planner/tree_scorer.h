#pragma once

#include <atomic>
#include <optional>
#include <vector>

#include "coordinator/planner/exposure.h"
#include "coordinator/planner/forecast.h"

namespace asymdpop {

// A tree with its cut variables, and what it would take.
struct Candidate {
  Order order;
  std::vector<VariableIndex> cuts;
  Forecast forecast;
  double excess = 1;  // This is above 1 if its tables do not fit.
  double score = 0;   // Lower is better.
};

// Scores trees for one problem. The references must outlive it.
struct TreeScorer {
  const Structure& structure;
  const Graph& graph;
  const ExposureModel& exposure;
  ForecastRequest request;
  std::optional<VariableIndex> root;
  std::vector<double> table_budgets;  // Each agent has one.
  double host_table_budget = 0;       // All agents share this one.
  const std::atomic<bool>& cancelled;
  // The work done so far. It stands in for the clock, so that a seed always gives the same plan.
  std::uint64_t effort = 0;

  // Returns nothing if the tree is hopeless, or is sure to score above `worst_score`.
  std::optional<Candidate> assess(Order order, std::vector<VariableIndex> cuts, double worst_score);
  double seconds_spent() const;
};

}  // namespace asymdpop
