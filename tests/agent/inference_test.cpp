#include <array>

#include "common/base/random.h"
#include "tests/support/checked_run.h"
#include "tests/support/random_problem.h"

namespace asymdpop {
namespace {

SimulationOptions random_options(const Problem& problem, std::uint64_t seed) {
  constexpr std::array<std::uint32_t, 4> kKp{2, 3, 4, kAll};
  constexpr std::array<std::uint32_t, 4> kKe{1, 2, 3, kAll};
  Random random(seed);
  SimulationOptions options{.delivery_seed = seed, .measures_disclosure = random.chance(0.5)};
  options.settings.set_kp(kKp[random.below(kKp.size())]);
  options.settings.set_ke(kKe[random.below(kKe.size())]);
  options.settings.set_tree_by_degree(random.chance(0.4));
  options.settings.set_random_seed(seed);
  if (random.chance(0.5)) {
    options.settings.set_root(problem.variables[random.below(problem.variables.size())].name);
  }
  return options;
}

template <typename Adjust>
void expect_brute_force_results(std::uint64_t first_seed, std::uint64_t count, Adjust adjust) {
  for (std::uint64_t seed = first_seed; seed < first_seed + count; ++seed) {
    const Problem problem = random_general_problem(seed);
    SimulationOptions options = random_options(problem, seed);
    adjust(options);
    ASSERT_TRUE(is_optimal(problem, simulate(problem, options).outcome));
  }
}

TEST(AsymDpop, EqualsBruteForce) {
  expect_brute_force_results(0, 2000, [](SimulationOptions&) {});
}

TEST(AsymDpop, EqualsBruteForceWhenSealed) {
  expect_brute_force_results(2000, 1000,
                             [](SimulationOptions& options) { options.settings.set_sealed(true); });
}

class SingleTable : public testing::TestWithParam<const char*> {};

TEST_P(SingleTable, EqualsBruteForce) {
  expect_brute_force_results(
      3000, 500, [](SimulationOptions& options) { options.settings.set_algorithm(GetParam()); });
}

INSTANTIATE_TEST_SUITE_P(Algorithms, SingleTable, testing::Values("gnle", "dpop", "peav-dpop"));

TEST(Faults, NeverGiveAWrongAnswerOrAHang) {
  unsigned runs_with_faults = 0;
  for (std::uint64_t seed = 0; seed < 600; ++seed) {
    const Problem problem = random_general_problem(seed);
    SimulationOptions options = random_options(problem, seed);
    options.settings.set_sealed(seed % 3 == 0);
    options.faults = {
        .lose_message = 0.04, .restart_agent = 0.02, .restart_coordinator = 0.01, .most = 4};
    const Simulation run = simulate(problem, options);
    ASSERT_TRUE(is_optimal(problem, run.outcome));
    runs_with_faults += run.faults > 0 ? 1 : 0;
  }
  EXPECT_GE(runs_with_faults, 200U);
}

TEST(Ties, BreakTheSameWayInEveryDeliveryOrder) {
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    const Problem problem = random_general_problem(seed);
    const auto values = [&problem](std::uint64_t delivery_seed) {
      wire::Outcome outcome = simulate(problem, {.delivery_seed = delivery_seed}).outcome;
      outcome.clear_agents();
      return outcome.SerializeAsString();
    };
    ASSERT_EQ(values(1), values(2)) << seed;
  }
}

}  // namespace
}  // namespace asymdpop
