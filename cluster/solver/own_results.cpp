#include "cluster/solver/own_results.h"

#include <string_view>
#include <unordered_map>

#include "common/base/error.h"
#include "common/problem/total_cost.h"

namespace asymdpop {

void gather_own_results(const Problem& problem, std::span<const wire::Finish> finishes,
                        wire::Outcome& outcome) {
  std::unordered_map<std::string_view, const wire::Assigned*> by_name;
  const bool is_optimal = outcome.status() == wire::OPTIMAL;
  for (const wire::Finish& finish : finishes) {
    for (const wire::Assigned& assigned :
         is_optimal ? finish.assignment() : finish.best().assignment()) {
      by_name.emplace(assigned.variable(), &assigned);
    }
  }
  auto& whole =
      is_optimal ? *outcome.mutable_assignment() : *outcome.mutable_best()->mutable_assignment();
  for (const Variable& variable : problem.variables) {
    if (variable.is_total) continue;
    const auto found = by_name.find(variable.name);
    if (found == by_name.end()) {
      throw failure("agent {} ended without the value of {}; see its log", variable.agent,
                    variable.name);
    }
    *whole.Add() = *found->second;
  }
  outcome.set_values_withheld(false);
  const Cost cost = total_cost(problem, positions_in(problem, whole));
  if (is_optimal) return outcome.set_cost(cost);
  wire::Standing& standing = *outcome.mutable_best()->mutable_standing();
  standing.set_has_assignment(true);
  standing.set_cost(cost);
  standing.set_decimals(decimals_of(problem));
  standing.set_maximize(problem.objective == Objective::maximize);
  standing.set_lacks_bound(true);
}

}  // namespace asymdpop
