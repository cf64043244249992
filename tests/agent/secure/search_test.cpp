#include <gmock/gmock.h>

#include <set>

#include "cluster/planning/neutral_agents.h"
#include "common/base/random.h"
#include "common/circuit/word_width.h"
#include "common/problem/total_cost.h"
#include "coordinator/core/outcome.h"
#include "tests/agent/secure/secure_run.h"
#include "tests/support/brute_force.h"
#include "tests/support/checked_run.h"
#include "tests/support/graph_problem.h"
#include "tests/support/random_problem.h"
#include "tests/support/search_reference.h"
#include "tools/generators/generators.h"

namespace asymdpop {
namespace {

// Returns the values that the agents were told, in the order of the problem's variables.
std::vector<std::size_t> values_told(const Problem& problem, const Simulation& run) {
  google::protobuf::RepeatedPtrField<wire::Assigned> all;
  for (const wire::Finish& finish : run.finishes) all.MergeFrom(finish.best().assignment());
  return positions_in(problem, all);
}

// Returns whether it found an answer.
bool expect_the_references_answer(const Problem& given, const SimulationOptions& options) {
  const Problem problem = with_neutral_agents(given, options.settings);
  const Simulation run = simulate(problem, options);
  const auto expected = search_in_the_clear(problem, plan_for(problem, options.settings));
  EXPECT_EQ(run.outcome.status(), expected ? wire::FOUND : wire::NOT_FOUND) << run.outcome.error();
  if (!expected || run.outcome.status() != wire::FOUND) return false;
  EXPECT_EQ(values_told(problem, run), *expected);
  const Cost cost = true_cost(problem, *expected);
  EXPECT_NE(cost, kForbidden);
  EXPECT_EQ(run.outcome.has_best(), !options.settings.reveal_own());
  if (run.outcome.has_best()) {
    EXPECT_EQ(run.outcome.best().standing().cost(), cost);
    EXPECT_EQ(positions_in(problem, run.outcome.best().assignment()), *expected);
  }
  return true;
}

TEST(Search, GivesTheAnswerOfThePlainReference) {
  int found = 0;
  int feasible = 0;
  for (std::uint64_t seed = 0; seed < 600 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const Problem problem = random_problem_with_limits(seed);
    SimulationOptions options =
        search_options(1 + seed % 9, 0.1 * static_cast<double>(1 + seed % 7));
    options.delivery_seed = seed;
    options.settings.set_random_seed(seed);
    options.settings.set_reveal_own(seed % 4 == 3);
    found += expect_the_references_answer(problem, options) ? 1 : 0;
    feasible += brute_force_optimum(problem) != kForbidden ? 1 : 0;
  }
  EXPECT_LT(feasible, 580);
  EXPECT_GT(found, 0.9 * feasible);  // These are the smallest searches, and equalities are hard.
}

TEST(Search, GivesItWithSeveralGroupsOfLanesAndTheRipple) {
  const Problem problem = graph_problem({{1, 2}, {2, 3}}, 20);
  const SimulationOptions options = search_options(200, 2);
  const SearchSize size = plan_for(problem, options.settings).committee->search.value();
  ASSERT_GT(size.population * size.pair_cells, 1 << 16);
  ASSERT_GT(size.population * size.pair_cells / 2, size.most_for_tree);
  EXPECT_TRUE(expect_the_references_answer(problem, options));
}

TEST(Search, HasTheTrueCostAtEachWordWidthsEdge) {
  std::vector<Cost> totals{0, 1, 2 * (kLargestCost - 6)};
  for (const WordWidth width : std::span(kWordWidths).first(kWordWidths.size() - 1)) {
    const auto infinity = static_cast<Cost>(width.infinity());
    totals.insert(totals.end(), {infinity - 1, infinity, infinity + 1});
  }
  for (const Cost total : totals) {
    int found = 0;
    for (std::uint64_t seed = 0; seed < 5; ++seed) {
      found += expect_the_references_answer(with_total_range(total, seed), search_options(4, 0.1))
                   ? 1
                   : 0;
    }
    EXPECT_GT(found, 0) << total;
  }
  for (const Cost least : {-kLargestCost, kLargestCost}) {
    EXPECT_TRUE(expect_the_references_answer(forced_to_pay(least, -least), search_options(4, 0.1)));
  }
}

// All three variables would be 1, which weighs `weight` for each.
Problem under_capacity(Cost weight, Cost capacity) {
  Problem problem = graph_problem({{1, 2}, {2, 3}}, 2, 0, 0);
  for (std::size_t variable = 0; variable < 3; ++variable)
    add_function(problem, "a1", {variable}, {1, 0});
  add_limit(problem, "a2", {{0, weight}, {0, weight}, {0, weight}}, capacity);
  return problem;
}

TEST(Search, MeetsABoundOfMillionsExactlyAndNeverPassesALargerOne) {
  const auto cost = [](Cost weight, Cost capacity) {
    const wire::Outcome outcome =
        simulate(under_capacity(weight, capacity), search_options(8, 0.3)).outcome;
    return outcome.has_best() ? outcome.best().standing().cost() : kForbidden;
  };
  for (const Cost weight : {1, 7, 1000, 12'345, 150'000'001}) {
    EXPECT_EQ(cost(weight, 3 * weight), 0);
    EXPECT_EQ(cost(weight, 3 * weight - 1), 1);
  }
  for (Cost weight = 1001; 6 * weight < Cost{1} << kLimitBits; weight *= 7) {
    EXPECT_EQ(cost(weight, 3 * weight - 1), 1) << weight;
    EXPECT_EQ(cost(weight, 3 * weight + weight / 100), 0) << weight;
  }
}

TEST(Search, FindsTheOptimumOfAWideProblemInThePlannedRoundsAndBytes) {
  const Problem problem = random_adcop(16, 4, 0.5, 1);
  const SimulationOptions options = search_options(64, 3);
  const wire::Outcome outcome = simulate(problem, options).outcome;
  EXPECT_EQ(outcome.best().standing().cost(), simulate(problem, {}).outcome.cost());
  const Plan plan = plan_for(problem, options.settings);
  EXPECT_NEAR(static_cast<double>(total_counters(outcome).rounds()) / plan.committee->rounds, 1,
              0.2);
  EXPECT_NEAR(static_cast<double>(total_counters(outcome).bytes()) / plan.forecast.bytes, 1, 0.2);
}

TEST(Search, GivesWayToAnExactRunThatFits) {
  SimulationOptions options = secure_options();
  options.settings.set_search(1);
  const Problem small = random_adcop(6, 3, 0.5, 1);
  EXPECT_TRUE(is_optimal(small, simulate(small, options).outcome));
  EXPECT_TRUE(plan_for(clique_adcop(9, 8, 1), options.settings).committee->search);
}

TEST(Search, OutlastsFaults) {
  int repeated_runs = 0;
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    const Problem problem =
        with_neutral_agents(random_problem_with_limits(seed), secure_options().settings);
    SimulationOptions options = search_options(3, 0.1);
    const wire::Outcome calm = simulate(problem, options).outcome;
    options.delivery_seed = seed;
    options.faults = {
        .lose_message = 0.001, .restart_agent = 0.001, .restart_coordinator = 0.0005, .most = 3};
    const wire::Outcome outcome = simulate(problem, options).outcome;
    EXPECT_EQ(outcome.status(), calm.status()) << outcome.error();
    EXPECT_EQ(outcome.best().SerializeAsString(), calm.best().SerializeAsString());
    repeated_runs += outcome.attempts() > 1 ? 1 : 0;
  }
  EXPECT_GT(repeated_runs, 30);
}

}  // namespace
}  // namespace asymdpop
