#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gmock/gmock.h>

#include <algorithm>
#include <bit>
#include <functional>
#include <optional>

#include "common/formats/read.h"
#include "tests/agent/pruning/pruned_run.h"
#include "tests/support/brute_force.h"
#include "tests/support/checked_run.h"
#include "tools/generators/generators.h"

// What the walk and the smoothing achieve by themselves, before any search.
namespace asymdpop {
namespace {

using testing::AllOf;
using testing::Ge;
using testing::Le;

struct FirstFindings {
  std::optional<Cost> bound_of_tables;
  std::optional<Cost> cost_of_walk;
  std::optional<Cost> smoothed_bound;
};

// Requires a connected problem. Its tables join nothing.
FirstFindings first_findings(const Problem& problem, Cost optimum, std::uint64_t work_of_walk = 1) {
  FirstFindings first;
  SimulationOptions options = pruned(/*is_eager=*/true);
  options.settings.set_most_cap(1);
  wire::Task task;
  options.on_to_agent = [&](const std::string&, wire::ToAgent& message) {
    if (message.has_task()) task = message.task();
    if (message.task().has_walk() && !first.cost_of_walk) {
      message.mutable_task()->mutable_walk()->set_most_work(work_of_walk);
    }
  };
  options.on_to_coordinator = [&](const std::string&, wire::ToCoordinator& message) {
    if (!message.has_finding()) return;
    const wire::Finding& finding = message.finding();
    if (task.has_build() && !first.bound_of_tables) first.bound_of_tables = finding.bound();
    if (task.has_smooth()) first.smoothed_bound = finding.bound();
    if (task.has_walk() && !first.cost_of_walk) {
      first.cost_of_walk = finding.values().empty() ? kForbidden : finding.cost();
    }
  };
  EXPECT_TRUE(has_cost(problem, simulate(problem, options).outcome, optimum));
  return first;
}

// The variables are x0, x1 and so on, and each has an agent of its own.
Problem model(const std::vector<int>& values, const std::vector<std::string>& constraints) {
  std::string domains = "domains:\n";
  std::string text = "variables:\n";
  for (std::size_t index = 0; index < values.size(); ++index) {
    domains += fmt::format("  d{}: {{values: ['0 .. {}']}}\n", index, values[index] - 1);
    text += fmt::format("  x{0}: {{domain: d{0}, agent: a{0}}}\n", index);
  }
  text += "constraints:\n";
  for (std::size_t index = 0; index < constraints.size(); ++index) {
    text += fmt::format("  c{}: {{{}}}\n", index, constraints[index]);
  }
  return parse_problem(domains + text, "model", {.limits = {.whole_cells = 100}});
}

std::string costs_on(int variable, const std::vector<Cost>& costs) {
  return fmt::format("variables: [x{}], costs: [{}]", variable, fmt::join(costs, ", "));
}

std::vector<Cost> draws(int count, Cost least, Cost most, Random& random) {
  std::vector<Cost> drawn(count);
  for (Cost& one : drawn) one = random.between(least, most);
  return drawn;
}

TEST(Walk, FindsTheOptimumThoughNoNeighbourhoodHasAllVariables) {
  for (std::uint64_t seed = 0; seed < 5; ++seed) {
    const Problem problem = grid_adcop(3, 12, 3, seed);
    const Cost optimum = simulate(problem, {}).outcome.cost();
    EXPECT_EQ(first_findings(problem, optimum, 300'000'000).cost_of_walk, optimum) << seed;
  }
}

TEST(Walk, MovesUnderLimitsThatLeaveNoRoomFromAStartThatBreaksThem) {
  constexpr int kJobs = 9;
  constexpr int kFirms = 3;
  for (std::uint64_t seed = 0; seed < 10; ++seed) {
    Random random(seed);
    const std::vector<Cost> loads = draws(kJobs, 2, 12, random);
    std::vector<std::string> constraints(kJobs);
    for (int job = 0; job < kJobs; ++job) {
      constraints[job] = costs_on(job, draws(kFirms, 0, 99, random));
    }
    for (int firm = 0; firm < kFirms; ++firm) {
      std::string carried;
      Cost capacity = 0;
      for (int job = 0; job < kJobs; ++job) {
        carried += fmt::format("{} * (x{} == {}) + ", loads[job], job, firm);
        capacity += job % kFirms == firm ? loads[job] : 0;
      }
      constraints.push_back(fmt::format("owner: a{}, require: {}0 <= {}", firm, carried, capacity));
    }
    const Problem problem = model(std::vector(kJobs, kFirms), constraints);
    const Cost optimum = brute_force_optimum(problem);
    EXPECT_EQ(first_findings(problem, optimum, 50'000'000).cost_of_walk, optimum) << seed;
  }
}

TEST(Smoothing, BoundsWarehousesCloselyWhereDiffusionStalls) {
  constexpr int kDepots = 8;
  constexpr int kShops = 10;
  constexpr Cost kRent = 1500;
  for (std::uint64_t seed = 0; seed < 5; ++seed) {
    Random random(seed);
    const std::vector<Cost> depots = draws(kDepots, 0, 2000, random);
    std::vector<std::vector<Cost>> ways;
    std::vector<std::string> constraints;
    for (const Cost shop : draws(kShops, 0, 2000, random)) {
      const int variable = kDepots + static_cast<int>(ways.size());
      ways.emplace_back();
      for (int depot = 0; depot < kDepots; ++depot) {
        ways.back().push_back(std::abs(shop - depots[depot]));
        constraints.push_back(fmt::format("require: x{0} or x{1} != {0}", depot, variable));
      }
      constraints.push_back(costs_on(variable, ways.back()));
    }
    for (int depot = 0; depot < kDepots; ++depot)
      constraints.push_back(costs_on(depot, {0, kRent}));
    Cost optimum = kForbidden;
    for (unsigned open = 1; open < 1U << kDepots; ++open) {
      Cost total = kRent * std::popcount(open);
      for (const std::vector<Cost>& way : ways) {
        Cost nearest = kForbidden;
        for (int depot = 0; depot < kDepots; ++depot) {
          if ((open >> depot & 1) != 0) nearest = std::min(nearest, way[depot]);
        }
        total += nearest;
      }
      optimum = std::min(optimum, total);
    }
    std::vector<int> values(kDepots, 2);
    values.resize(kDepots + kShops, kDepots);
    // All are on one road, so the linear programme's bound is the optimum.
    const FirstFindings first = first_findings(model(values, constraints), optimum);
    EXPECT_LT(first.bound_of_tables.value(), optimum * 95 / 100) << seed;
    EXPECT_THAT(first.smoothed_bound.value(), AllOf(Ge(optimum * 995 / 1000), Le(optimum))) << seed;
  }
}

TEST(Smoothing, PricesALimitAsTheLinearProgrammeDoes) {
  constexpr int kItems = 14;
  constexpr Cost kCapacity = 200;
  for (std::uint64_t seed = 0; seed < 10; ++seed) {
    Random random(seed);
    const std::vector<Cost> weights = draws(kItems, 20, 60, random);
    const std::vector<Cost> losses = draws(kItems, 100, 900, random);
    std::vector<std::string> constraints{"require: 0"};
    std::vector<std::pair<double, Cost>> by_worth;
    double relaxed = 0;
    for (int item = 0; item < kItems; ++item) {
      constraints[0] += fmt::format(" + {} * x{}", weights[item], item);
      constraints.push_back(costs_on(item, {losses[item], 0}));
      by_worth.emplace_back(static_cast<double>(losses[item]) / weights[item], weights[item]);
      relaxed += static_cast<double>(losses[item]);
    }
    constraints[0] += fmt::format(" <= {}", kCapacity);
    std::ranges::sort(by_worth, std::greater());
    for (Cost left = kCapacity; const auto& [worth, weight] : by_worth) {
      relaxed -= worth * static_cast<double>(std::clamp<Cost>(left, 0, weight));
      left -= weight;
    }
    const Problem problem = model(std::vector(kItems, 2), constraints);
    const FirstFindings first = first_findings(problem, brute_force_optimum(problem));
    EXPECT_EQ(first.bound_of_tables, 0);
    EXPECT_NEAR(first.smoothed_bound.value(), relaxed, 0.005 * relaxed) << seed;
  }
}

}  // namespace
}  // namespace asymdpop
