#pragma once

#include <optional>

#include "common/circuit/circuit_forecast.h"
#include "common/tree/pseudo_tree.h"
#include "coordinator/planner/work_budget.h"

// Shares may go anywhere, so secure mode can eliminate in any order, and needs no DFS tree.
namespace asymdpop {

// The variables of `order` get rising ranks.
Shape shape_of(const Structure& structure, const Order& order);

// What the committee would do for one order.
struct OrderForecast {
  Order order;  // Its variables have rising ranks, so the last is eliminated first.
  Circuit circuit;
  sharing::Traffic traffic;
  double memory = 0;  // Each member takes this many bytes.
  double seconds = 0;
  double score = 0;  // These are its seconds, times any excess of memory.
};

// Looks for the order in which the committee is quickest, counting rounds as well as bytes.
struct OrderSearch {
  const Structure& structure;
  const Graph& graph;
  WordWidth width;
  bool opens_total = true;
  std::optional<VariableIndex> root;
  double memory_budget = 0;  // An order that takes more counts as that much slower.
  WorkBudget& budget;

  // Returns nothing if the order is hopeless, or is sure to take longer than `most_seconds`.
  std::optional<OrderForecast> assess(Order order, double most_seconds = kUnbounded) const;
  // Tries heuristic orders, and anneals the best. Returns nothing if all are hopeless.
  std::optional<OrderForecast> best(std::uint64_t random_seed) const;
};

}  // namespace asymdpop
