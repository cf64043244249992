#include "tests/support/absence.h"

#include <algorithm>
#include <set>

#include "common/base/random.h"
#include "common/problem/declaration.h"
#include "tests/support/checked_run.h"

namespace asymdpop {

void make_some_absent(Problem& problem, SimulationOptions& options, std::uint64_t seed) {
  Random random(seed);
  for (Variable& variable : problem.variables) {
    variable.if_absent = random.below(variable.domain->size());
  }
  const std::vector<std::string> agents = agents_of(problem);
  const std::size_t required = options.settings.secure() ? 3 : 1;
  for (std::size_t index = 0; index < agents.size(); ++index) {
    const std::string& agent = agents[agents.size() - 1 - index];
    if (index < required) {
      if (options.settings.secure()) options.settings.add_committee(agent);
    } else if (random.chance(0.8)) {
      options.optional.insert(agent);
      if (random.chance(0.5)) options.absent.insert(agent);
    }
  }
}

testing::AssertionResult is_optimal_without_absent(const Problem& problem, wire::Outcome outcome) {
  const std::set<std::string> absent(outcome.absent().begin(), outcome.absent().end());
  std::set<std::string> held;
  for (const Share& share : split_into_shares(problem)) {
    if (absent.contains(share.agent)) continue;
    for (const Function& function : share.problem.functions) held.insert(function.name);
  }
  Problem truth = problem;
  std::erase_if(truth.functions, [&](const Function& one) { return !held.contains(one.name); });
  for (std::size_t index = 0; index < truth.variables.size(); ++index) {
    const Variable& variable = truth.variables[index];
    if (!absent.contains(variable.agent)) continue;
    Costs pin{0, std::vector<Cost>(variable.domain->size(), kForbidden)};
    pin.units[variable.if_absent.value()] = 0;
    truth.functions.push_back({.scope = {index}, .costs = std::make_shared<Costs>(pin)});
    wire::Assigned& assigned = *outcome.add_assignment();
    assigned.set_variable(variable.name);
    *assigned.mutable_value() = to_wire((*variable.domain)[variable.if_absent.value()]);
  }
  // What is left of a limit may need fewer decimal places, and a round may have kept more.
  const int more = decimals_of(truth) - static_cast<int>(outcome.decimals());
  const Cost unit = rescale(1, std::max(0, -more));
  if (outcome.cost() % unit != 0) return testing::AssertionFailure() << "it has too many places";
  outcome.set_cost(rescale(outcome.cost() / unit, std::max(0, more)));
  return is_optimal(truth, outcome);
}

}  // namespace asymdpop
