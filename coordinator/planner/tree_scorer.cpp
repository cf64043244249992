#include "coordinator/planner/tree_scorer.h"

#include <algorithm>
#include <utility>

namespace asymdpop {
namespace {

constexpr double kSecondsPerEffort = 6e-8;

// In sealed mode, exposing one more function in a hundred weighs as much as a quarter more time.
constexpr double kExposureWeight = 25;
// Below this, time matters less than exposure.
constexpr double kNegligibleSeconds = 0.01;

}  // namespace

double TreeScorer::seconds_spent() const { return static_cast<double>(effort) * kSecondsPerEffort; }

std::optional<Candidate> TreeScorer::assess(Order order, std::vector<VariableIndex> cuts,
                                            double worst_score) {
  if (root) {
    const auto place_of_root = std::ranges::find(order, *root);
    std::rotate(order.begin(), place_of_root, place_of_root + 1);
  }
  Placement placement = place(structure, depth_first_tree(graph, order), request.strategy, cuts);
  request.most_seconds = worst_score;
  std::optional<Forecast> found = forecast(placement, request, effort);
  if (!found) return std::nullopt;

  double excess = std::max(1.0, found->host_table_bytes / host_table_budget);
  for (std::size_t agent = 0; agent < table_budgets.size(); ++agent) {
    excess += std::max(0.0, found->agents[agent].peak_table_bytes / table_budgets[agent] - 1);
  }
  double score = found->seconds;
  if (request.strategy.sealed && exposure.function_count() > 0) {
    effort += 2 * placement.functions.size();
    const double share = static_cast<double>(exposure.exposed_count(placement)) /
                         static_cast<double>(exposure.function_count());
    score = (score + kNegligibleSeconds) * (1 + kExposureWeight * share);
  }
  return Candidate{std::move(placement.tree.variable), std::move(cuts), std::move(*found), excess,
                   score};
}

}  // namespace asymdpop
