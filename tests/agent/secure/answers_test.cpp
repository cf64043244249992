#include <gmock/gmock.h>

#include <algorithm>
#include <set>

#include "agent/secure/message_types.h"
#include "cluster/planning/neutral_agents.h"
#include "cluster/solver/own_results.h"
#include "common/base/random.h"
#include "common/circuit/word_width.h"
#include "coordinator/core/outcome.h"
#include "proto/secure.pb.h"
#include "tests/agent/secure/secure_run.h"
#include "tests/support/checked_run.h"
#include "tests/support/graph_problem.h"
#include "tests/support/random_problem.h"
#include "tools/generators/generators.h"

namespace asymdpop {
namespace {

wire::Outcome solve_securely(const Problem& problem, const SimulationOptions& options) {
  Simulation run = simulate(with_neutral_agents(problem, options.settings), options);
  if (run.outcome.values_withheld()) gather_own_results(problem, run.finishes, run.outcome);
  return run.outcome;
}

TEST(Secure, EqualsBruteForceOnTheGeneralModel) {
  std::set<std::size_t> agent_counts;
  int infeasible = 0;
  for (std::uint64_t seed = 0; seed < 1200; ++seed) {
    const Problem problem = random_general_problem(seed);
    SimulationOptions options = secure_options();
    options.delivery_seed = seed;
    options.settings.set_reveal_own(seed % 2 == 1);
    options.settings.set_tree_by_degree(seed % 3 == 0);
    const wire::Outcome outcome = solve_securely(problem, options);
    ASSERT_TRUE(is_optimal(problem, outcome));
    agent_counts.insert(agents_of(problem).size());
    infeasible += outcome.status() == wire::INFEASIBLE ? 1 : 0;
  }
  EXPECT_THAT(agent_counts, testing::IsSupersetOf({1, 2, 3, 6}));
  EXPECT_GT(infeasible, 50);
}

TEST(Secure, EqualsBruteForceWithLimits) {
  int infeasible = 0;
  for (std::uint64_t seed = 0; seed < 600; ++seed) {
    const Problem problem = random_problem_with_limits(seed);
    SimulationOptions options = secure_options();
    options.settings.set_search(100);  // So the limits do not become running totals.
    options.settings.set_tree_by_degree(seed % 3 == 0);
    const wire::Outcome outcome = solve_securely(problem, options);
    ASSERT_TRUE(is_optimal(problem, outcome));
    infeasible += outcome.status() == wire::INFEASIBLE ? 1 : 0;
  }
  EXPECT_GT(infeasible, 20);
}

TEST(Secure, MeetsALimitOfTheLargestWeightsOverSeveralChunks) {
  constexpr Cost kWeight = (Cost{1} << kLimitBits) / 12 / 2;
  Problem problem = graph_problem(random_edges(11, 0.1, 1), 3);
  add_limit(problem, "a1", std::vector(11, std::vector<Cost>{kWeight, 0, kWeight - 1}),
            3 * kWeight - 2);
  SimulationOptions options = secure_options();
  options.settings.set_search(100);
  const wire::Outcome outcome = solve_securely(problem, options);
  EXPECT_TRUE(is_optimal(problem, outcome));
  EXPECT_EQ(total_counters(outcome).rounds(),
            plan_for(problem, options.settings).committee->rounds);
}

TEST(Secure, IsExactOnBothSidesOfEachWordWidthsEdge) {
  for (const WordWidth width : std::span(kWordWidths).first(kWordWidths.size() - 1)) {
    const auto infinity = static_cast<Cost>(width.infinity());
    std::vector<std::uint64_t> traffic;
    for (const Cost total : {infinity - 2, infinity - 1, infinity}) {
      for (std::uint64_t seed = 0; seed < 15; ++seed) {
        const Problem problem = with_total_range(total, seed);
        ASSERT_TRUE(is_optimal(problem, solve_securely(problem, secure_options()))) << total;
      }
      const wire::Outcome outcome = solve_securely(forced_to_pay(0, total), secure_options());
      EXPECT_TRUE(has_cost(forced_to_pay(0, total), outcome, total));
      traffic.push_back(total_counters(outcome).bytes());
    }
    // So the edge is really there.
    EXPECT_EQ(traffic[0], traffic[1]);
    EXPECT_LT(traffic[1], traffic[2]);
  }
}

TEST(Secure, IsExactForTheLargestCosts) {
  for (const Problem& problem :
       {forced_to_pay(-kLargestCost, kLargestCost), forced_to_pay(kLargestCost, -kLargestCost),
        with_total_range(2 * (kLargestCost - 6), 1)}) {
    EXPECT_TRUE(is_optimal(problem, solve_securely(problem, secure_options())));
  }
}

TEST(Secure, ClampsSumsOfManyInfinities) {
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    Random random(seed);
    Problem problem = graph_problem(random_edges(6, 0.3, seed), 3, seed, 3);
    // All of them forbid the first values, and in every other problem some forbid more.
    for (std::uint64_t left = 60 + 17 * seed; left > 0; --left) {
      const std::size_t variable = random.below(seed % 4 == 0 ? 1 : 5);
      std::vector<Cost> costs(9, 0);
      costs[0] = costs[1] = costs[2] = costs[3] = kForbidden;
      if (seed % 2 == 1 && random.chance(0.04)) costs[random.below(9)] = kForbidden;
      add_function(problem, "a1", {variable, variable + 1}, costs);
    }
    ASSERT_TRUE(is_optimal(problem, solve_securely(problem, secure_options()))) << seed;
  }
}

TEST(Secure, AgreesWithThePlainRunWhereBucketsTakeSeveralChunksAndTurns) {
  for (const Problem& problem : {clique_adcop(6, 11, 1), grid_adcop(4, 6, 7, 2),
                                 clique_adcop(2, 400, 3), band_adcop(90, 2, 2, 4)}) {
    const wire::Outcome plain = simulate(problem, {}).outcome;
    ASSERT_EQ(plain.status(), wire::OPTIMAL);
    SimulationOptions options = secure_options();
    options.settings.set_tree_by_degree(false);
    EXPECT_TRUE(has_cost(problem, solve_securely(problem, options), plain.cost()));
  }
}

TEST(Secure, TakesTheRoundsAndTheBytesThatWereForecast) {
  for (const Problem& problem :
       {clique_adcop(6, 11, 1), grid_adcop(4, 6, 7, 2), random_adcop(14, 3, 0.3, 3)}) {
    SimulationOptions options = secure_options();
    options.settings.set_tree_by_degree(false);
    const Plan plan = plan_for(problem, options.settings);
    const wire::Counters measured = total_counters(solve_securely(problem, options));
    EXPECT_EQ(measured.rounds(), plan.committee->rounds);
    EXPECT_NEAR(static_cast<double>(measured.bytes()) / plan.forecast.bytes, 1, 0.1);
    EXPECT_EQ(measured.cells_visited(), plan.forecast.cells_visited);
  }
}

TEST(Secure, OutlastsFaultsAndNeverUsesAKeyTwice) {
  int repeated_runs = 0;
  int runs_given_up = 0;
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    const Problem problem = random_general_problem(5000 + seed);
    SimulationOptions options = secure_options();
    options.delivery_seed = seed;
    options.faults = {
        .lose_message = 0.005, .restart_agent = 0.005, .restart_coordinator = 0.002, .most = 3};
    std::set<std::pair<std::string, std::string>> keys_given;
    options.on_peer_message = [&](const std::string&, const std::string& to, PeerMessage& message) {
      wire::Input input;
      if (message.head.type() != secure::kInput || !input.ParseFromString(message.head.body())) {
        return;
      }
      for (const std::string& key : input.keys()) EXPECT_TRUE(keys_given.emplace(to, key).second);
    };
    const wire::Outcome outcome = solve_securely(problem, options);
    if (has_used_up_its_answers(outcome) && ++runs_given_up < 3) continue;
    ASSERT_TRUE(is_optimal(problem, outcome));
    repeated_runs += outcome.attempts() > 1 ? 1 : 0;
  }
  EXPECT_GT(repeated_runs, 100);
}

}  // namespace
}  // namespace asymdpop
