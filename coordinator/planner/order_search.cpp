#include "coordinator/planner/order_search.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "coordinator/planner/annealing.h"
#include "coordinator/planner/orders.h"

namespace asymdpop {
namespace {

using sharing::kSecondsPerByte;
using sharing::kSecondsPerRound;

// No comparison sends less than this.
constexpr double kLeastBytesPerJointCell = 6;

// The search may take a share of the run that it predicts.
double seconds_worth(const OrderForecast& best) {
  constexpr double kShareOfRun = 0.08;
  constexpr double kMostSeconds = 3;
  // Beyond this the run will be refused whatever a search finds, and the user should hear so soon.
  constexpr double kOutOfReachSeconds = 1e6;
  constexpr double kSecondsIfOutOfReach = 0.3;
  if (best.seconds > kOutOfReachSeconds) return kSecondsIfOutOfReach;
  return std::min(kMostSeconds, kShareOfRun * best.seconds);
}

}  // namespace

Shape shape_of(const Structure& structure, const Order& order) {
  Shape shape;
  std::vector<Rank> rank_of(order.size());
  for (const VariableIndex variable : order) {
    rank_of[variable] = shape.sizes.size();
    shape.sizes.push_back(structure.variables[variable].domain->size());
  }
  const auto add = [&rank_of](const std::vector<VariableIndex>& variables,
                              std::vector<Scope>& scopes) {
    Scope& scope = scopes.emplace_back();
    for (const VariableIndex variable : variables) scope.insert(rank_of[variable]);
  };
  shape.functions.reserve(structure.functions.size());
  for (const Structure::Function& function : structure.functions)
    add(function.scope, shape.functions);
  for (const Structure::Limit& limit : structure.limits) {
    shape.limits.push_back({.is_priced = limit.is_priced});
    for (const std::vector<VariableIndex>& term : limit.scopes)
      add(term, shape.limits.back().terms);
  }
  return shape;
}

std::optional<OrderForecast> OrderSearch::assess(Order order, double most_seconds) const {
  constexpr std::uint64_t kEffortPerVariable = 16;
  put_first(root, order);
  Shape shape = shape_of(structure, order);
  std::size_t copies = 0;
  for (const Structure::Function& function : structure.functions)
    copies += function.declarers.size() - 1;
  budget.spend(1 + shape.functions.size() + kEffortPerVariable * order.size());
  for (const Shape::Limit& limit : shape.limits) budget.spend(limit.terms.size());

  const double most_cells = most_seconds / kSecondsPerByte / kLeastBytesPerJointCell;
  std::optional<Circuit> circuit =
      make_circuit(std::move(shape), std::min(most_cells, kMostStepCells));
  if (!circuit) return std::nullopt;
  OrderForecast found{std::move(order), std::move(*circuit)};
  found.traffic = committee_traffic(found.circuit, width, copies, opens_total);
  found.memory = committee_memory(found.circuit, width);
  const double bytes = std::accumulate(found.traffic.bytes.begin(), found.traffic.bytes.end(), 0.0);
  found.seconds = bytes * kSecondsPerByte + found.traffic.rounds * kSecondsPerRound;
  found.score = found.seconds * std::max(1.0, found.memory / memory_budget);
  return found;
}

std::optional<OrderForecast> OrderSearch::best(std::uint64_t random_seed) const {
  constexpr double kShareForOneOrder = 0.1;
  constexpr double kShareForHeuristics = 0.3;
  constexpr double kHottest = 0.1;
  constexpr double kColdest = 0.005;
  Random random(random_seed);
  std::optional<OrderForecast> best;
  const auto consider = [&](Order order) {
    const double to_beat = best ? best->score : kUnbounded;
    std::optional<OrderForecast> next = assess(std::move(order), to_beat);
    if (next && next->score < to_beat) best = std::move(next);
  };
  const auto progress = [this, before = budget.seconds_spent()](const OrderForecast& found) {
    return budget.should_stop() ? 1 : (budget.seconds_spent() - before) / seconds_worth(found);
  };

  consider(declared_order(graph));
  consider(from_the_middle(declared_order(graph)));
  for (const unsigned spread : {1, 2}) {
    WorkBudget for_order = budget.part(kShareForOneOrder * budget.seconds_left());
    consider(staged_order(graph, spread, for_order));
  }
  do {
    WorkBudget for_order = budget.part(kShareForOneOrder * budget.seconds_left());
    consider(min_fill_order(graph, random, for_order));
    const Order sweep = sweep_order(graph, random);
    consider(sweep);
    consider(from_the_middle(sweep));
  } while (best && progress(*best) < kShareForHeuristics);
  if (!best) return std::nullopt;
  return anneal_order(std::move(*best), kHottest, kColdest, random, progress,
                      [this](Order order, const OrderForecast& /*present*/, double acceptable) {
                        return assess(std::move(order), acceptable);
                      });
}

}  // namespace asymdpop
