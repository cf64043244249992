#include <gmock/gmock.h>

#include <array>
#include <functional>

#include "agent/pruning/bucket_message.h"
#include "common/problem/declaration.h"
#include "common/tree/memory.h"
#include "coordinator/core/outcome.h"
#include "tests/agent/pruning/pruned_run.h"
#include "tests/fuzz/field_edit.h"
#include "tests/support/brute_force.h"
#include "tests/support/checked_run.h"
#include "tests/support/graph_problem.h"
#include "tests/support/random_problem.h"
#include "tools/generators/generators.h"

namespace asymdpop {
namespace {

Cost optimum_of_full_tables(const Problem& problem) {
  const wire::Outcome outcome = simulate(problem, {}).outcome;
  EXPECT_FALSE(outcome.pruned());
  return outcome.status() == wire::OPTIMAL ? outcome.cost() : kForbidden;
}

using AnyPruning = testing::TestWithParam<bool>;
INSTANTIATE_TEST_SUITE_P(IsEager, AnyPruning, testing::Bool());

TEST_P(AnyPruning, EqualsBruteForceWhereNearlyEveryBucketSplits) {
  int searches_between_agents = 0;
  int infeasible = 0;
  int walked = 0;
  for (std::uint64_t seed = 0; seed < 1500; ++seed) {
    const Problem problem = seed < 1100 ? random_wide_problem(seed) : random_general_problem(seed);
    SimulationOptions options = tightly_pruned(seed, GetParam());
    if (seed % 5 == 0) options.settings.set_root(problem.variables.back().name);
    bool has_searched = false;
    options.on_peer_message = [&](const std::string&, const std::string&, PeerMessage& message) {
      wire::Candidates candidates;
      has_searched |= message.head.type() == pruning::kTypeOf<wire::Candidates> &&
                      candidates.ParseFromString(message.head.body()) && !candidates.completes();
    };
    bool has_walked = false;
    options.on_to_agent = [&has_walked](const std::string&, wire::ToAgent& message) {
      has_walked |= message.task().has_walk();
    };
    const wire::Outcome outcome = simulate(problem, options).outcome;
    walked += has_walked ? 1 : 0;
    ASSERT_TRUE(outcome.pruned());
    ASSERT_TRUE(is_optimal(problem, outcome));
    searches_between_agents += has_searched ? 1 : 0;
    infeasible += outcome.status() == wire::INFEASIBLE ? 1 : 0;
  }
  EXPECT_GE(searches_between_agents, GetParam() ? 150 : 300);
  EXPECT_TRUE(!GetParam() || walked >= 1500 - infeasible) << walked;
  EXPECT_GE(infeasible, 50);
}

TEST_P(AnyPruning, EqualsBruteForceUnderLimits) {
  int with_sums_between_agents = 0;
  int infeasible = 0;
  for (std::uint64_t seed = 0; seed < 1500; ++seed) {
    const Problem problem = random_problem_with_limits(seed);
    SimulationOptions options = tightly_pruned(seed, GetParam());
    if (seed % 4 == 0) options.faults = {.lose_message = 0.002, .restart_agent = 0.001, .most = 2};
    bool has_sums = false;
    options.on_peer_message = [&](const std::string&, const std::string&, PeerMessage& message) {
      wire::Bounds bounds;
      has_sums |= message.head.type() == pruning::kTypeOf<wire::Bounds> &&
                  bounds.ParseFromString(message.head.body()) && !bounds.widths().empty();
    };
    const wire::Outcome outcome = simulate(problem, options).outcome;
    ASSERT_TRUE(is_optimal(problem, outcome));
    with_sums_between_agents += has_sums ? 1 : 0;
    infeasible += outcome.status() == wire::INFEASIBLE ? 1 : 0;
  }
  EXPECT_GE(with_sums_between_agents, 300);
  EXPECT_GE(infeasible, 50);
}

// These have long contexts, side branches, wide rows and batches for several threads.
TEST_P(AnyPruning, EqualsFullTablesOnLargerProblems) {
  for (std::uint64_t seed = 0; seed < 8; ++seed) {
    for (const Problem& problem :
         {random_adcop(22, 3, 0.25, seed), scale_free_adcop(40, 2, 3, seed),
          grid_adcop(4, 7, 4, seed), clique_adcop(4, 37, seed), meeting_scheduling(8, 6, 5, seed),
          graph_colouring(24, 3, 0.2, seed),
          graph_problem(random_edges(9, 0.5, seed), 6, seed, Cost{1} << (seed * 7))}) {
      SimulationOptions options = pruned(GetParam());
      options.threads = 3;
      options.settings.set_most_cap(seed % 2 == 0 ? 30 : 300);
      options.settings.set_most_rows(seed % 4 < 2 ? 20 : 0);
      ASSERT_TRUE(
          has_cost(problem, simulate(problem, options).outcome, optimum_of_full_tables(problem)))
          << seed;
    }
  }
}

TEST(Pruning, HasRowsOfSeveralWords) {
  // Each variable takes five bits, though its owner allows only three of its values.
  Problem problem = clique_adcop(9, 17, 1);
  Problem reduced = problem;
  const auto three = std::make_shared<const Domain>(problem.variables[0].domain->end() - 3,
                                                    problem.variables[0].domain->end());
  for (Variable& variable : reduced.variables) variable.domain = three;
  for (std::size_t index = 0; index < problem.functions.size(); ++index) {
    Costs all = *problem.functions[index].costs;
    Costs kept;
    for (std::size_t cell = 0; cell < all.units.size(); ++cell) {
      if (cell / 17 < 14 || cell % 17 < 14) all.units[cell] = kForbidden;
      if (all.units[cell] != kForbidden) kept.units.push_back(all.units[cell]);
    }
    problem.functions[index].costs = std::make_shared<Costs>(all);
    reduced.functions[index].costs = std::make_shared<Costs>(kept);
  }
  SimulationOptions options = pruned();
  options.settings.set_most_cap(1);
  EXPECT_TRUE(has_cost(problem, simulate(problem, options).outcome, brute_force_optimum(reduced)));
}

TEST_P(AnyPruning, SurvivesFaults) {
  unsigned runs_with_faults = 0;
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    const Problem problem = random_wide_problem(seed);
    SimulationOptions options = tightly_pruned(seed, GetParam());
    options.faults = {
        .lose_message = 0.008, .restart_agent = 0.004, .restart_coordinator = 0.002, .most = 4};
    const Simulation run = simulate(problem, options);
    ASSERT_TRUE(is_optimal(problem, run.outcome));
    runs_with_faults += run.faults > 0 ? 1 : 0;
  }
  EXPECT_GE(runs_with_faults, 150U);
}

TEST_P(AnyPruning, GivesTheSameAnswerInEveryDeliveryOrder) {
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    const Problem problem = graph_colouring(14, 3, 0.4, seed);
    const auto answer = [&](std::uint64_t delivery_seed) {
      SimulationOptions options = tightly_pruned(seed, GetParam());
      options.delivery_seed = delivery_seed;
      return simulate(problem, options).outcome.best().SerializeAsString();
    };
    ASSERT_EQ(answer(1), answer(2)) << seed;
  }
}

TEST_P(AnyPruning, SendsNoTableDown) {
  const Problem problem = random_adcop(20, 3, 0.4, 1);
  SimulationOptions options = pruned(GetParam());
  options.settings.set_most_cap(100);
  int with_tables = 0;
  options.on_peer_message = [&](const std::string&, const std::string&, PeerMessage& message) {
    if (message.tables.empty()) return;
    ++with_tables;
    EXPECT_GT(message.head.from(), message.head.to());
  };
  EXPECT_EQ(simulate(problem, options).outcome.status(), wire::OPTIMAL);
  EXPECT_GT(with_tables, 19);
}

// Tells whether the bytes hold the cost in any way that a message writes numbers.
bool holds(const std::string& bytes, Cost cost) {
  const auto raw = [](auto number) {
    return std::string(reinterpret_cast<const char*>(&number), sizeof number);
  };
  return std::ranges::any_of(
      std::array{fuzz::varint(cost), fuzz::varint(2 * cost), raw(static_cast<std::int32_t>(cost)),
                 raw(static_cast<float>(cost)), raw(static_cast<double>(cost))},
      [&bytes](const std::string& form) { return bytes.find(form) != std::string::npos; });
}

TEST_P(AnyPruning, TellsTheCoordinatorNoSingleCost) {
  Problem problem = random_adcop(12, 3, 0.5, 1);
  std::vector<Cost> secrets;
  for (Function& function : problem.functions) {
    Costs costs = *function.costs;
    costs.units[0] = 0;
    costs.units[4] = secrets.emplace_back(9'000'001 + 1013 * std::ssize(secrets));
    function.costs = std::make_shared<Costs>(costs);
  }
  SimulationOptions options = pruned(GetParam());
  options.settings.set_most_cap(1);
  std::string heard;
  std::string in_tables;
  options.on_to_coordinator = [&heard](const std::string&, wire::ToCoordinator& message) {
    heard += message.SerializeAsString();
  };
  options.on_peer_message = [&](const std::string&, const std::string&, PeerMessage& message) {
    for (const Table& table : message.tables) {
      in_tables.append(reinterpret_cast<const char*>(table.memory.get()), table.byte_count());
    }
  };
  ASSERT_TRUE(is_optimal(problem, simulate(problem, options).outcome));
  EXPECT_TRUE(std::ranges::none_of(secrets, std::bind_front(holds, heard)));
  EXPECT_TRUE(std::ranges::any_of(secrets, std::bind_front(holds, in_tables)));
}

TEST(Pruning, KeepsEveryAgentOfALongChainWithinItsMemory) {
  const Problem problem = band_adcop(24, 5, 10, 1);
  const wire::Outcome unlimited = simulate(problem, {}).outcome;
  SimulationOptions options = pruned();
  options.memory_limit = (18 << 20) + (400 << 10);
  const wire::Outcome outcome = simulate(problem, options).outcome;
  EXPECT_TRUE(has_cost(problem, outcome, unlimited.cost()));
  EXPECT_LT(total_counters(outcome).max_table_cells(), total_counters(unlimited).max_table_cells());
  EXPECT_LE(total_counters(outcome).peak_table_bytes(), 400U << 10);
  EXPECT_EQ(outcome.attempts(), 1U);
}

TEST(Pruning, SharesAnAgentsMemoryAmongItsTrees) {
  Problem problem;
  const Problem tree = clique_adcop(4, 16, 1);
  for (std::size_t first = 0; first < 4 * 60; first += 4) {
    for (const Variable& variable : tree.variables) {
      problem.variables.push_back(
          {variable.name + "_" + std::to_string(first), "all", variable.domain});
    }
    for (Function function : tree.functions) {
      function.name += "_" + std::to_string(first);
      function.owner = "all";
      for (std::size_t& variable : function.scope) variable += first;
      problem.functions.push_back(function);
    }
  }
  SimulationOptions options = pruned();
  options.memory_limit = process_overhead(declare(problem)) + (1 << 20);
  const wire::Outcome outcome = simulate(problem, options).outcome;
  EXPECT_TRUE(has_cost(problem, outcome, 60 * brute_force_optimum(tree)));
  EXPECT_EQ(outcome.attempts(), 1U);
}

TEST(Pruning, IsChosenOnlyWhereFullTablesWouldTakeLong) {
  SimulationOptions options;
  options.settings.set_prune(wire::Settings::AUTO);
  const auto is_pruned = [&options](const Problem& problem) {
    const wire::Outcome outcome = simulate(problem, options).outcome;
    EXPECT_EQ(outcome.status(), wire::OPTIMAL);
    return outcome.pruned();
  };
  EXPECT_FALSE(is_pruned(random_adcop(24, 3, 0.25, 1)));
  EXPECT_FALSE(is_pruned(band_adcop(40, 5, 8, 1)));
  EXPECT_TRUE(is_pruned(random_adcop(40, 3, 0.25, 1)));
}

}  // namespace
}  // namespace asymdpop
