#include <gmock/gmock.h>

#include <array>

#include "common/base/random.h"
#include "tests/support/checked_run.h"
#include "tests/support/random_problem.h"

namespace asymdpop {
namespace {

class Search : public testing::TestWithParam<const char*> {
 protected:
  static SimulationOptions options_for(std::uint64_t seed) {
    constexpr std::array<std::uint32_t, 4> kKp{2, 3, 4, kAll};
    Random random(seed);
    SimulationOptions options{.delivery_seed = seed, .measures_disclosure = random.chance(0.5)};
    options.settings.set_algorithm(GetParam());
    options.settings.set_kp(kKp[random.below(kKp.size())]);
    options.settings.set_tree_by_degree(random.chance(0.5));
    return options;
  }
};

TEST_P(Search, EqualsBruteForce) {
  unsigned infeasible = 0;
  unsigned forests = 0;
  for (std::uint64_t seed = 0; seed < 1000; ++seed) {
    const Problem problem = random_binary_problem(seed);
    SimulationOptions options = options_for(seed);
    unsigned roots = 0;
    options.on_to_agent = [&roots](const std::string&, wire::ToAgent& message) {
      for (const wire::SeedNode& node : message.seed().nodes()) roots += node.root() ? 1 : 0;
    };
    const wire::Outcome outcome = simulate(problem, options).outcome;
    ASSERT_TRUE(is_optimal(problem, outcome));
    infeasible += outcome.status() == wire::INFEASIBLE ? 1 : 0;
    forests += roots > 1 ? 1 : 0;
  }
  EXPECT_GE(infeasible, 30U);
  EXPECT_GE(forests, 100U);
}

TEST_P(Search, SolvesAGeneralProblemOrRefusesItClearly) {
  unsigned solved = 0;
  for (std::uint64_t seed = 0; seed < 500; ++seed) {
    const Problem problem = random_general_problem(seed);
    const wire::Outcome outcome = simulate(problem, options_for(seed)).outcome;
    if (outcome.status() == wire::BAD_INPUT) {
      ASSERT_NE(outcome.error().find("use --algorithm asymdpop"), std::string::npos);
      continue;
    }
    ASSERT_TRUE(is_optimal(problem, outcome));
    ++solved;
  }
  EXPECT_GE(solved, 50U);
}

TEST_P(Search, SurvivesLostMessagesAndRestarts) {
  for (std::uint64_t seed = 0; seed < 150; ++seed) {
    const Problem problem = random_binary_problem(seed);
    SimulationOptions options = options_for(seed);
    options.faults = {
        .lose_message = 0.01, .restart_agent = 0.005, .restart_coordinator = 0.002, .most = 3};
    ASSERT_TRUE(is_optimal(problem, simulate(problem, options).outcome));
  }
}

// Returns false if the letter may now be a well-formed lie.
bool damage(PeerMessage& message, Random& random) {
  wire::PeerHeader& head = message.head;
  switch (random.below(6)) {
    case 0:
      head.set_type(random.between(1, 9));
      return false;
    case 1:
      head.clear_assigned_variables();
      head.clear_assigned_values();
      return true;
    case 2:
      head.add_assigned_variables(random.below(7));
      head.add_assigned_values(0);
      return false;
    case 3:
      head.set_body("\xff");
      return true;
    case 4:  // Fields 1 and 2, both 2^64 - 1.
      head.set_body("\x08" + std::string(9, '\xff') + "\x01\x10" + std::string(9, '\xff') + "\x01");
      return false;
    default:
      message.tables.clear();
      return true;
  }
}

// A well-formed lie can change the answer, or make an honest agent say something out of turn.
TEST_P(Search, ADamagedMessageEndsInAnAnswerOrAnErrorThatNamesItsSender) {
  unsigned refused = 0;
  unsigned traced = 0;
  for (std::uint64_t seed = 0; seed < 800; ++seed) {
    Random random(seed);
    SimulationOptions options = options_for(seed);
    options.most_deliveries = 1'000'000;
    std::int64_t messages_before = random.between(0, 40);
    std::string sender;
    bool is_malformed = false;
    options.on_peer_message = [&](const std::string& from, const std::string&,
                                  PeerMessage& message) {
      if (message.head.type() == 0 || messages_before-- != 0) return;
      sender = from;
      is_malformed = damage(message, random);
    };
    const wire::Outcome outcome = simulate(random_binary_problem(seed), options).outcome;
    if (outcome.status() == wire::OPTIMAL || outcome.status() == wire::INFEASIBLE) continue;
    ASSERT_EQ(outcome.status(), wire::FAILED) << seed << ": " << outcome.error();
    if (outcome.error() == "the agents are waiting for each other") continue;
    ASSERT_THAT(outcome.error(), testing::ContainsRegex("a[0-6] sent")) << seed;
    ++refused;
    if (!is_malformed) continue;
    ASSERT_THAT(outcome.error(), testing::HasSubstr(sender + " sent")) << seed;
    ++traced;
  }
  EXPECT_GE(traced, 50U);
  EXPECT_GE(refused, 100U);
}

INSTANTIATE_TEST_SUITE_P(Algorithms, Search,
                         testing::Values("syncabb", "atwb", "asympt-fb", "pt-isabb"));

}  // namespace
}  // namespace asymdpop
