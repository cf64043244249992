#include <gmock/gmock.h>

#include <future>
#include <set>

#include "cluster/planning/whole_problem.h"
#include "common/problem/standing.h"
#include "coordinator/core/pruning/records.h"
#include "coordinator/core/pruning/trial.h"
#include "tests/agent/pruning/pruned_run.h"
#include "tests/support/brute_force.h"
#include "tests/support/checked_run.h"
#include "tests/support/random_problem.h"
#include "tools/generators/generators.h"

namespace asymdpop {
namespace {

void expect_true_of(Cost optimum, const wire::Standing& standing) {
  if (optimum == kForbidden) {
    EXPECT_FALSE(standing.has_assignment());
    return;
  }
  const Cost sign = standing.maximize() ? -1 : 1;
  EXPECT_LE(sign * standing.bound(), sign * optimum);
  EXPECT_TRUE(!standing.has_assignment() || sign * standing.cost() >= sign * optimum);
}

void expect_all_to_hold_the_same_best(const Simulation& run) {
  std::set<std::string> whole;
  for (const wire::Assigned& one : run.outcome.best().assignment()) {
    whole.insert(one.SerializeAsString());
  }
  std::set<std::string> held;
  for (const wire::Finish& finish : run.finishes) {
    EXPECT_EQ(finish.status(), run.outcome.status());
    EXPECT_EQ(finish.best().standing().SerializeAsString(),
              run.outcome.best().standing().SerializeAsString());
    EXPECT_TRUE(finish.assignment().empty());
    for (const wire::Assigned& one : finish.best().assignment()) {
      held.insert(one.SerializeAsString());
    }
  }
  EXPECT_EQ(held, whole);
}

using AnyStopping = testing::TestWithParam<bool>;
INSTANTIATE_TEST_SUITE_P(IsEager, AnyStopping, testing::Bool());

TEST_P(AnyStopping, AtAnyPointLeavesATrueBoundAndATrueCost) {
  int stopped_with_a_gap = 0;
  for (std::uint64_t seed = 0; seed < 1500; ++seed) {
    SCOPED_TRACE(seed);
    const Problem problem =
        seed < 1000 ? random_wide_problem(seed) : random_problem_with_limits(seed);
    const Cost optimum = brute_force_optimum(problem);
    SimulationOptions options = tightly_pruned(seed, GetParam());
    // It stops at one of the first standings, and in some runs after faults.
    if (seed % 4 == 0) options.faults = {.lose_message = 0.01, .restart_agent = 0.005, .most = 2};
    std::uint64_t standings_left = 2 + seed % 3 / 2;
    options.on_standing = [&](const wire::Standing& standing) {
      expect_true_of(optimum, standing);
      if (--standings_left == 0) options.most_deliveries = 0;
    };
    const Simulation run = simulate(problem, options);
    const wire::Outcome& outcome = run.outcome;
    if (outcome.status() != wire::TIMEOUT) {
      ASSERT_TRUE(has_cost(problem, outcome, optimum));
      continue;
    }
    EXPECT_TRUE(outcome.assignment().empty());
    if (run.faults == 0) expect_all_to_hold_the_same_best(run);
    if (!outcome.has_best()) continue;
    expect_true_of(optimum, outcome.best().standing());
    ASSERT_TRUE(costs(problem, outcome.best().assignment(), outcome.best().standing().cost()));
    stopped_with_a_gap += gap_of(outcome.best().standing()) != 0.0 ? 1 : 0;
  }
  EXPECT_GE(stopped_with_a_gap, 100);
}

TEST_P(AnyStopping, WithinAGapIsProvenToBeThatClose) {
  int within_gap = 0;
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    SCOPED_TRACE(seed);
    const Problem problem = seed % 2 == 0 ? random_wide_problem(seed) : clique_adcop(6, 3, seed);
    SimulationOptions options = tightly_pruned(seed, GetParam());
    options.settings.set_gap(0.03 * static_cast<double>(1 + seed % 5));
    const Simulation run = simulate(problem, options);
    if (run.outcome.status() != wire::WITHIN_GAP) {
      ASSERT_TRUE(is_optimal(problem, run.outcome));
      continue;
    }
    ++within_gap;
    const wire::Best& best = run.outcome.best();
    expect_true_of(brute_force_optimum(problem), best.standing());
    EXPECT_THAT(gap_of(best.standing()).value(),
                testing::AllOf(testing::Gt(0), testing::Le(options.settings.gap())));
    EXPECT_TRUE(costs(problem, best.assignment(), best.standing().cost()));
    expect_all_to_hold_the_same_best(run);
  }
  EXPECT_GE(within_gap, 40);
}

TEST_P(AnyStopping, AfterARestartKeepsTheBestAssignment) {
  int priced_again = 0;
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    const Problem problem = random_adcop(12, 3, 0.6, seed);
    SimulationOptions options = tightly_pruned(seed, GetParam());
    options.faults = {.restart_agent = 0.004, .most = 3};
    Cost best = kForbidden;
    options.on_standing = [&best](const wire::Standing& standing) {
      const Cost cost = standing.has_assignment() ? standing.cost() : kForbidden;
      EXPECT_LE(cost, std::exchange(best, cost));
    };
    options.on_to_agent = [&priced_again](const std::string&, wire::ToAgent& message) {
      priced_again += message.task().has_price() ? 1 : 0;
    };
    EXPECT_EQ(simulate(problem, options).outcome.cost(), simulate(problem, {}).outcome.cost());
  }
  EXPECT_GE(priced_again, 3);
}

TEST(Stopping, AfterARestartDropsABestThatNoLongerHolds) {
  const Problem problem = random_adcop(4, 2, 1, 1);
  wire::Settings settings = pruned().settings;
  const Plan plan = plan_pruning(problem, settings).value();
  for (const Cost price : {Cost{50}, Cost{60}, kForbidden}) {
    Records records(plan);
    wire::Finding finding;
    finding.set_bound(10);
    finding.set_cost(50);
    finding.mutable_values()->Resize(4, 0);
    records.take(plan, finding, false);
    records.forget_proofs();
    EXPECT_EQ(records.standing(plan.structure).value().cost(), 50);
    finding.set_cost(price == kForbidden ? 0 : price);
    if (price == kForbidden) finding.clear_values();
    records.take(plan, finding, true);
    const wire::Standing standing = records.standing(plan.structure).value();
    EXPECT_EQ(standing.has_assignment() ? standing.cost() : kForbidden, price);
  }
}

TEST(Trial, EndsWhatFullTablesWouldRefuseAndHandsThemTheRest) {
  const wire::Settings settings = default_settings();
  const auto verdict_on = [&settings](const Problem& problem) {
    const std::vector<Member> members = members_of(problem, 1 << 30);
    std::promise<Trial::Verdict> given;
    const Trial trial({members, settings, find_algorithm(settings).traits}, {0, 0, true},
                      [&given](Trial::Verdict verdict) { given.set_value(verdict); });
    return given.get_future().get();
  };
  EXPECT_EQ(verdict_on(clique_adcop(40, 10, 1)), Trial::Verdict::out_of_time);
  EXPECT_EQ(verdict_on(clique_adcop(4, 3, 1)), Trial::Verdict::fall_back);
}

TEST(Trial, LetsFullTablesFinishASearchThatGetsNowhere) {
  // Under this cap the search would take years.
  const Problem problem = band_adcop(200, 6, 11, 1);
  SimulationOptions options;
  options.settings.set_prune(wire::Settings::AUTO);
  options.settings.set_most_cap(1);
  options.settings.set_most_rows(50);
  std::vector<std::string> notes;
  options.on_note = [&notes](const std::string& note) { notes.push_back(note); };
  EXPECT_TRUE(
      has_cost(problem, simulate(problem, options).outcome, simulate(problem, {}).outcome.cost()));
  EXPECT_THAT(notes, testing::ElementsAre(testing::HasSubstr("full tables")));
}

}  // namespace
}  // namespace asymdpop
