#include "coordinator/planner/cut_variables.h"

#include <algorithm>
#include <utility>

namespace asymdpop {
namespace {

std::size_t most_pressed_agent(const TreeScorer& scorer, const Forecast& forecast) {
  const auto pressure = [&](std::size_t agent) {
    const double budget = std::min(scorer.table_budgets[agent], scorer.host_table_budget);
    return forecast.agents[agent].peak_table_bytes / budget;
  };
  std::size_t worst = 0;
  for (std::size_t agent = 1; agent < forecast.agents.size(); ++agent) {
    if (pressure(agent) > pressure(worst)) worst = agent;
  }
  return worst;
}

}  // namespace

Candidate condition_to_fit(TreeScorer& scorer, Candidate start, double most_seconds) {
  Candidate present = std::move(start);
  while (present.excess > 1 && present.forecast.seconds <= most_seconds && scorer.can_go_on()) {
    const std::size_t agent = most_pressed_agent(scorer, present.forecast);
    std::optional<Candidate> best;
    for (const Rank rank : present.forecast.agents[agent].largest_table) {
      if (!scorer.can_go_on()) break;
      std::vector<VariableIndex> cuts = present.cuts;
      if (std::ranges::count(cuts, present.order[rank]) > 0) continue;
      cuts.push_back(present.order[rank]);
      std::optional<Candidate> next =
          scorer.assess(scorer.tree_of(present.order), std::move(cuts), kUnbounded);
      if (!next || next->excess >= present.excess) continue;
      if (!best || next->score * next->excess < best->score * best->excess) best = std::move(next);
    }
    if (!best) break;
    present = std::move(*best);
  }
  return present;
}

}  // namespace asymdpop
