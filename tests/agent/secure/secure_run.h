#pragma once

#include <memory>
#include <string>
#include <vector>

#include "cluster/simulator/simulator.h"
#include "common/base/random.h"
#include "tests/support/graph_problem.h"

namespace asymdpop {

// The order is by degree, which leaves out the planner's search.
inline SimulationOptions secure_options(const std::vector<std::string>& committee = {}) {
  SimulationOptions options;
  options.settings.set_secure(true);
  options.settings.set_tree_by_degree(true);
  options.settings.mutable_committee()->Add(committee.begin(), committee.end());
  return options;
}

inline SimulationOptions search_options(std::uint32_t most_population, double seconds,
                                        const std::vector<std::string>& committee = {}) {
  SimulationOptions options = secure_options(committee);
  options.settings.set_search(seconds);
  options.settings.set_most_population(most_population);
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

// The rule has a term for each of the first variables.
inline void add_limit(Problem& problem, const std::string& owner,
                      const std::vector<std::vector<Cost>>& weights, Cost bound) {
  const auto limit = std::make_shared<const Limit>(Limit{"limit of " + owner});
  for (std::size_t variable = 0; variable < weights.size(); ++variable) {
    add_function(problem, owner, {variable}, weights[variable]);
    problem.functions.back().term_of = limit;
  }
  add_function(problem, owner, {}, {-bound});
  problem.functions.back().term_of = limit;
}

// The ranges of its functions add up to `total`, and some of them forbid cells.
inline Problem with_total_range(Cost total, std::uint64_t seed) {
  constexpr Cost kTables = 6;
  Random random(seed);
  Problem problem = graph_problem({{1, 2}, {2, 3}, {1, 3}}, 3, seed, 0);
  for (Cost table = 0; table < kTables; ++table) {
    const Cost range = total / kTables + (table == 0 ? total % kTables : 0);
    const Cost least = -range / 2;
    std::vector<Cost> costs{least, least + range};
    while (costs.size() < 9) {
      costs.push_back(random.chance(0.25) ? kForbidden : least + range - random.between(0, 1));
    }
    random.shuffle(costs);
    const auto first = static_cast<std::size_t>(table % 3);
    add_function(problem, problem.variables[first].agent, {first, (first + 1) % 3}, costs);
  }
  return problem;
}

// Its one feasible answer costs the whole of its range.
inline Problem forced_to_pay(Cost least, Cost greatest) {
  Problem problem = graph_problem({{1, 2}, {2, 3}}, 2, 0, 0);
  add_function(problem, "a1", {0}, {least, greatest});
  add_function(problem, "a2", {0}, {kForbidden, 0});
  return problem;
}

}  // namespace asymdpop
