#pragma once

#include <memory>
#include <string>
#include <vector>

#include "cluster/simulator/simulator.h"

namespace asymdpop {

// The order is by degree, which leaves out the planner's search.
inline SimulationOptions secure_options(const std::vector<std::string>& committee = {}) {
  SimulationOptions options;
  options.settings.set_secure(true);
  options.settings.set_tree_by_degree(true);
  options.settings.mutable_committee()->Add(committee.begin(), committee.end());
  return options;
}

// Two faults that each strike after the answers end a run, as the promise demands.
inline bool has_used_up_its_answers(const wire::Outcome& outcome) {
  return outcome.error().find("the committee has answered 2 times") != std::string::npos;
}

inline void add_function(Problem& problem, const std::string& owner, std::vector<std::size_t> scope,
                         std::vector<Cost> costs) {
  problem.functions.push_back(
      {"added" + std::to_string(problem.functions.size()), owner, std::move(scope),
       std::make_shared<Costs>(Costs{decimals_of(problem), std::move(costs)})});
}

}  // namespace asymdpop
