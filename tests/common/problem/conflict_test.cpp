#include "common/conflict/conflict.h"

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <algorithm>

#include "common/base/random.h"
#include "common/expression/limits/forms.h"
#include "common/formats/read.h"
#include "tests/support/brute_force.h"
#include "tests/support/random_model.h"

namespace asymdpop {
namespace {

constexpr double kNoHurry = 1e5;

Problem random_rules(std::uint64_t seed) {
  Random random(seed);
  Problem problem;
  for (std::size_t index = 3 + random.below(4); index > 0; --index) {
    const Domain values{0L, 1L, 2L};
    problem.variables.push_back(
        {fmt::format("x{}", index), "a",
         std::make_shared<const Domain>(values.begin(), values.end() - random.below(2))});
  }
  const double tightness = 0.1 + 0.05 * static_cast<double>(random.below(6));
  for (std::size_t index = 6 + random.below(20); index > 0; --index) {
    Function function{.name = fmt::format("c{}", index)};
    Costs costs{.units = {0}};
    for (std::size_t tries = random.chance(0.02) ? 0 : 1 + random.below(3); tries > 0; --tries) {
      const std::size_t variable = random.below(problem.variables.size());
      if (std::ranges::count(function.scope, variable) > 0) continue;
      function.scope.push_back(variable);
      costs.units.resize(costs.units.size() * problem.variables[variable].domain->size());
    }
    for (Cost& cost : costs.units) cost = random.chance(tightness) ? kForbidden : 3;
    function.costs = std::make_shared<const Costs>(costs);
    problem.functions.push_back(function);
  }
  return problem;
}

bool can_all_hold(Problem problem, const Conflict& conflict, std::string_view left_out) {
  std::erase_if(problem.functions, [&](const Function& function) {
    return function.name == left_out || std::ranges::count(conflict.constraints, function.name,
                                                           &Conflict::Constraint::name) == 0;
  });
  return brute_force_optimum(problem) != kForbidden;
}

// Returns the size of the conflict. `whole` has one function for each constraint of `problem`.
std::size_t check_conflict(const Problem& problem, const Problem& whole) {
  const std::optional<Conflict> conflict = find_conflict(problem, kNoHurry);
  EXPECT_EQ(conflict.has_value(), brute_force_optimum(whole) == kForbidden);
  if (!conflict) return 0;
  EXPECT_TRUE(conflict->is_minimal);
  EXPECT_FALSE(can_all_hold(whole, *conflict, ""));
  for (const Conflict::Constraint& constraint : conflict->constraints) {
    EXPECT_TRUE(can_all_hold(whole, *conflict, constraint.name)) << constraint.name;
  }
  return conflict->constraints.size();
}

TEST(Conflict, IsInfeasibleAndFeasibleWithoutAnyOneOfItsConstraints) {
  int of_four_or_more = 0;
  for (std::uint64_t seed = 0; seed < 1000; ++seed) {
    SCOPED_TRACE(seed);
    const Problem problem = random_rules(seed);
    of_four_or_more += check_conflict(problem, problem) >= 4 ? 1 : 0;
  }
  EXPECT_GT(of_four_or_more, 50);
}

TEST(Conflict, NamesASplitConstraintAsAWhole) {
  int found = 0;
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    const std::string text = random_model(seed) + "  many: {require: p + q + r + s + u >= 8}\n";
    SCOPED_TRACE(text);
    found += check_conflict(expression::with_running_totals(
                                parse_problem(text, "f", {.limits = {.whole_cells = 0}})),
                            parse_problem(text, "f")) > 1
                 ? 1
                 : 0;
  }
  EXPECT_GT(found, 30);
}

TEST(Conflict, WithoutTimeItIsAllRulesAndIsNotCalledMinimal) {
  constexpr int kPigeons = 30;
  std::string text = fmt::format("domains: {{d: {{values: [2 .. {}]}}}}\nvariables:\n", kPigeons);
  std::string rules = "constraints:\n  wish: {function: p0}\n";
  for (int one = 0; one < kPigeons; ++one) {
    text += fmt::format("  p{}: {{domain: d}}\n", one);
    for (int other = 0; other < one; ++other) {
      rules += fmt::format("  r{0}_{1}: {{require: p{0} != p{1}}}\n", one, other);
    }
  }
  const Conflict conflict = explain_infeasible(parse_problem(text + rules, "f"), 0);
  EXPECT_FALSE(conflict.is_minimal);
  EXPECT_EQ(conflict.constraints.size(), kPigeons * (kPigeons - 1) / 2);
}

}  // namespace
}  // namespace asymdpop
