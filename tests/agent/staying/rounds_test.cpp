#include <gmock/gmock.h>

#include <string>

#include "tests/agent/pruning/pruned_run.h"
#include "tests/support/changes.h"
#include "tests/support/random_problem.h"

namespace asymdpop {
namespace {

SimulationOptions options_for(const std::string& mode, std::uint64_t seed) {
  SimulationOptions options = mode == "pruned" ? tightly_pruned(seed) : SimulationOptions();
  options.delivery_seed = seed;
  options.settings.set_sealed(mode == "sealed");
  options.settings.set_secure(mode == "secure");
  if (mode == "gnle" || mode == "dpop") options.settings.set_algorithm(mode);
  return options;
}

using Rounds = testing::TestWithParam<std::string>;
INSTANTIATE_TEST_SUITE_P(In, Rounds,
                         testing::Values("plain", "gnle", "dpop", "pruned", "sealed", "secure"),
                         [](const auto& mode) { return mode.param; });

TEST_P(Rounds, EqualBruteForceAfterEveryChange) {
  int resumed = 0;
  for (std::uint64_t seed = 0; seed < 500; ++seed) {
    const CheckedRounds checked =
        check_rounds(random_general_problem(seed), options_for(GetParam(), seed), seed, 4);
    ASSERT_TRUE(checked.verdict);
    resumed += checked.resumed;
  }
  EXPECT_TRUE(GetParam() == "plain" || GetParam() == "gnle" ? resumed > 700 : resumed == 0)
      << resumed;
}

TEST_P(Rounds, RecoverFromLostMessagesAndRestarts) {
  unsigned faults = 0;
  for (std::uint64_t seed = 0; seed < (GetParam() == "plain" ? 600 : 60); ++seed) {
    SimulationOptions options = options_for(GetParam(), seed);
    // A second fault in one secure round could use up its answers.
    const bool is_secure = options.settings.secure();
    options.faults = {.lose_message = 0.006,
                      .restart_agent = 0.004,
                      .restart_coordinator = 0.002,
                      .most = is_secure ? 1U : 6U};
    const CheckedRounds checked = check_rounds(random_general_problem(seed), options, seed, 8);
    ASSERT_TRUE(checked.verdict);
    faults += checked.faults;
  }
  EXPECT_GT(faults, 40U);
}

TEST(Rounds, OfWideProblemsEqualBruteForce) {
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    SimulationOptions options = options_for("plain", seed);
    options.settings.set_kp(2 + seed % 3);
    options.settings.set_ke(1 + seed % 2);
    ASSERT_TRUE(check_rounds(random_wide_problem(seed), options, seed, 8).verdict);
  }
}

TEST(Rounds, UnderLimitsEqualBruteForce) {
  for (std::uint64_t seed = 0; seed < 150; ++seed) {
    ASSERT_TRUE(check_rounds(random_problem_with_limits(seed),
                             options_for(seed % 5 > 0 ? "pruned" : "secure", seed), seed, 4)
                    .verdict);
  }
}

}  // namespace
}  // namespace asymdpop
