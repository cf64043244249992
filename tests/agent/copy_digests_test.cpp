#include "agent/core/copy_digests.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <map>

#include "common/base/error.h"
#include "common/base/random.h"
#include "tests/support/random_problem.h"

namespace asymdpop {
namespace {

std::string digest(const Problem& problem, std::size_t function, PairKeys& own,
                   const PairKeys& other, std::uint64_t attempt_id = 1) {
  wire::Seed seed;
  seed.set_attempt_id(attempt_id);
  seed.set_decimals(5);
  wire::Comparison& comparison = *seed.add_comparisons();
  comparison.set_function(function);
  comparison.set_other_key(other.public_key());
  return digest_copies(seed, problem, own).digests(0);
}

// The same function as another party might write it: with its variables and their values in other
// orders, and with a needless decimal place.
Problem rewritten(const Problem& problem, std::size_t index, Random& random) {
  Problem copy = problem;
  for (Variable& variable : copy.variables) {
    Domain values = *variable.domain;
    random.shuffle(values);
    variable.domain = std::make_shared<Domain>(values);
  }
  const Function& original = problem.functions[index];
  Function& function = copy.functions[index];
  random.shuffle(function.scope);
  Costs costs{.decimals = original.costs->decimals + 1};
  for (std::size_t cell = 0; cell < original.costs->units.size(); ++cell) {
    std::map<std::size_t, Value> values;
    for (std::size_t rest = cell, axis = function.scope.size(); axis-- > 0;) {
      const Domain& domain = *copy.variables[function.scope[axis]].domain;
      values[function.scope[axis]] = domain[rest % domain.size()];
      rest /= domain.size();
    }
    std::size_t source = 0;
    for (const std::size_t variable : original.scope) {
      const Domain& domain = *problem.variables[variable].domain;
      source =
          source * domain.size() + (std::ranges::find(domain, values[variable]) - domain.begin());
    }
    costs.units.push_back(rescale(original.costs->units[source], 1));
  }
  function.costs = std::make_shared<Costs>(costs);
  return copy;
}

TEST(CopyDigests, AreEqualJustIfTheCostsAre) {
  PairKeys cafe;
  PairKeys shop;
  int compared = 0;
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    Random random(seed);
    const Problem problem = random_general_problem(seed);
    for (std::size_t index = 0; index < problem.functions.size(); ++index) {
      if (problem.functions[index].owner) continue;
      Problem copy = rewritten(problem, index, random);
      ASSERT_EQ(digest(problem, index, cafe, shop), digest(copy, index, shop, cafe)) << seed;

      Costs changed = *copy.functions[index].costs;
      Cost& cost = changed.units[random.below(changed.units.size())];
      cost = cost == kForbidden ? 0 : cost + 1;
      copy.functions[index].costs = std::make_shared<Costs>(changed);
      ASSERT_NE(digest(problem, index, cafe, shop), digest(copy, index, shop, cafe)) << seed;
      ++compared;
    }
  }
  EXPECT_GT(compared, 200);
}

TEST(CopyDigests, GiveTheCoordinatorNothingToTryAGuessAgainst) {
  const auto costs = std::make_shared<Costs>(Costs{.units = {4711}});
  const Problem problem{.functions = {{.name = "one", .costs = costs},
                                      {.name = "two", .costs = costs},
                                      {.name = "private", .owner = "cafe", .costs = costs}}};
  PairKeys cafe;
  PairKeys shop;
  PairKeys coordinator;
  const std::string seen = digest(problem, 0, cafe, shop);
  EXPECT_NE(seen, digest(problem, 0, coordinator, cafe));  // With the right guess.
  EXPECT_NE(seen, digest(problem, 0, coordinator, shop));
  EXPECT_NE(seen, digest(problem, 1, cafe, shop));
  EXPECT_NE(seen, digest(problem, 0, cafe, shop, 2));
  EXPECT_THROW(digest(problem, 2, cafe, coordinator), ProtocolError);
}

}  // namespace
}  // namespace asymdpop
