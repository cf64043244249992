#include "tests/support/checked_run.h"

#include <algorithm>

#include "common/problem/declaration.h"
#include "tests/support/brute_force.h"

namespace asymdpop {

testing::AssertionResult is_optimal(const Problem& problem, const wire::Outcome& outcome) {
  return has_cost(problem, outcome, brute_force_optimum(problem));
}

testing::AssertionResult has_cost(const Problem& problem, const wire::Outcome& outcome,
                                  Cost optimum) {
  auto wrong = testing::AssertionFailure() << problem.name << ": ";
  if (outcome.status() != (optimum == kForbidden ? wire::INFEASIBLE : wire::OPTIMAL)) {
    return wrong << to_string(from_wire(outcome.status())) << " " << outcome.error();
  }
  if (optimum == kForbidden) return testing::AssertionSuccess();
  if (outcome.cost() != optimum) return wrong << "cost " << outcome.cost() << ", not " << optimum;
  return costs(problem, outcome.assignment(), optimum);
}

testing::AssertionResult costs(const Problem& problem,
                               const google::protobuf::RepeatedPtrField<wire::Assigned>& assignment,
                               Cost cost) {
  auto wrong = testing::AssertionFailure() << problem.name << ": ";
  if (static_cast<std::size_t>(assignment.size()) != problem.variables.size()) {
    return wrong << "the assignment has " << assignment.size() << " variables";
  }
  std::vector<std::size_t> positions;
  for (const Variable& variable : problem.variables) {
    const auto assigned = std::ranges::find(
        assignment, variable.name, [](const wire::Assigned& one) { return one.variable(); });
    if (assigned == assignment.end()) return wrong << variable.name << " has no value";
    const Domain& domain = *variable.domain;
    positions.push_back(std::ranges::find(domain, from_wire(assigned->value())) - domain.begin());
    if (positions.back() == domain.size()) {
      return wrong << variable.name << " is outside its domain";
    }
  }
  const Cost priced = true_cost(problem, positions);
  if (priced != cost) return wrong << "the assignment costs " << priced << ", not " << cost;
  return testing::AssertionSuccess();
}

}  // namespace asymdpop
