#include "tests/support/brute_force.h"

#include <map>
#include <string_view>

namespace asymdpop {
namespace {

bool advance(const Problem& problem, std::vector<std::size_t>& assignment) {
  for (std::size_t variable = 0; variable < assignment.size(); ++variable) {
    if (++assignment[variable] < problem.variables[variable].domain->size()) return true;
    assignment[variable] = 0;
  }
  return false;
}

}  // namespace

Cost true_cost(const Problem& problem, std::span<const std::size_t> positions) {
  // All is added at the most places that there can be.
  const auto unit_of = [](int decimals) {
    __int128 unit = 1;
    for (int place = decimals; place < kMostDecimals; ++place) unit *= 10;
    return unit;
  };
  __int128 total = 0;
  std::map<std::string_view, __int128> rules;
  std::map<std::string_view, __int128> prices;
  for (const Function& function : problem.functions) {
    std::size_t cell = 0;
    for (const std::size_t variable : function.scope) {
      cell = cell * problem.variables[variable].domain->size() + positions[variable];
    }
    const Cost cost = function.costs->units[cell];
    if (cost == kForbidden) return kForbidden;
    const Limit* limit = function.term_of.get();
    (limit == nullptr ? total : (limit->is_priced ? prices : rules)[limit->name]) +=
        cost * unit_of(function.costs->decimals);
  }
  for (const auto& [name, sum] : rules) {
    if (sum > 0) return kForbidden;
  }
  for (const auto& [name, sum] : prices) {
    if (sum > 0) total += problem.objective == Objective::maximize ? -sum : sum;
  }
  return static_cast<Cost>(total / unit_of(decimals_of(problem)));
}

Cost brute_force_optimum(const Problem& problem) {
  const bool maximize = problem.objective == Objective::maximize;
  std::vector<std::size_t> assignment(problem.variables.size());
  Cost best = kForbidden;
  do {
    const Cost cost = true_cost(problem, assignment);
    if (cost == kForbidden) continue;
    if (best == kForbidden || (maximize ? cost > best : cost < best)) best = cost;
  } while (advance(problem, assignment));
  return best;
}

}  // namespace asymdpop
