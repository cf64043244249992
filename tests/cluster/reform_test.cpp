#include <gmock/gmock.h>

#include <algorithm>

#include "cluster/planning/neutral_agents.h"
#include "common/formats/read.h"
#include "common/problem/declaration.h"
#include "tests/support/checked_run.h"
#include "tests/support/random_problem.h"

namespace asymdpop {
namespace {

using testing::HasSubstr;
using testing::Not;

Problem with_private(std::string_view constraint, int count) {
  std::string text = "domains: {d: {values: [0, 1]}}\nvariables:\n";
  std::string names;
  for (int index = 0; index < count; ++index) {
    text += fmt::format("  x{0}: {{domain: d, agent: a{1}, cost_function: -{0} * x{0}}}\n", index,
                        index % 3);
    names += fmt::format("x{}, ", index);
  }
  return parse_problem(text + "constraints:\n  secret:\n    owner: grid\n    " +
                           fmt::format(fmt::runtime(constraint), names),
                       "f");
}

SimulationOptions secure_options(double search) {
  SimulationOptions options;
  options.settings.set_secure(true);
  options.settings.set_search(search);
  return options;
}

TEST(Reform, EveryModeKeepsLimits) {
  for (std::uint64_t seed = 0; seed < 90; ++seed) {
    SimulationOptions options{.delivery_seed = seed};
    options.settings.set_sealed(seed % 3 == 1);
    options.settings.set_secure(seed % 3 == 2);
    const Problem problem = with_neutral_agents(random_problem_with_limits(seed), options.settings);
    wire::Outcome outcome = simulate(problem, options).outcome;
    outcome.set_cost(
        rescale(outcome.cost(), decimals_of(problem) - static_cast<int>(outcome.decimals())));
    ASSERT_TRUE(is_optimal(problem, outcome));
  }
}

TEST(Reform, TotalsAreDeclaredOnlyOnRequestAndThroughFaults) {
  for (const char* rule : {"require: sum([{}]) <= 2", "require: sum([{}]) ** 2 <= 4"}) {
    const Problem problem = with_private(rule, 14);
    for (std::uint64_t seed = 0; seed < 12; ++seed) {
      SimulationOptions options = secure_options(0);
      options.delivery_seed = seed;
      options.faults = {0.03, 0.03, 0.03, seed == 0 ? 0U : 1U};
      int reforms = 0;
      options.on_to_coordinator = [&](const std::string& from, const wire::ToCoordinator& message) {
        EXPECT_TRUE(std::ranges::none_of(message.join().declaration().variables(),
                                         &wire::Variable::running_total));
        reforms += message.has_reformed() ? 1 : 0;
        EXPECT_TRUE(!message.has_reformed() || from == "grid");
      };
      const Simulation run = simulate(problem, options);
      ASSERT_EQ(run.outcome.cost(), -13 - 12) << run.outcome.error();
      EXPECT_GE(reforms, 1);
      EXPECT_LE(run.outcome.attempts(), 1 + run.faults);
    }
  }
}

TEST(Reform, AnAgentThatHidesItsLimitsIsOnlySearched) {
  const Problem problem = with_private("require: sum([{}]) <= 2", 14);
  for (const double search : {0.0, 1.0}) {
    SimulationOptions options = secure_options(search);
    options.on_agent_start = [](const std::string& name, AgentOptions& agent) {
      agent.demands.hides_limits = name == "grid";
    };
    options.on_to_coordinator = [](const std::string&, const wire::ToCoordinator& message) {
      EXPECT_FALSE(message.has_reformed());
    };
    const wire::Outcome outcome = simulate(problem, options).outcome;
    EXPECT_EQ(exit_code(from_wire(outcome.status())), search > 0 ? 0 : 2) << outcome.error();
    EXPECT_EQ(outcome.error().find("--search") == std::string::npos, search > 0);
  }
}

TEST(Reform, OnlyItsOwnerIsToldWhichConstraintASearchRefuses) {
  const Simulation run = simulate(with_private("function: sum([{}]) % 3", 30), secure_options(1));
  EXPECT_EQ(run.outcome.status(), wire::TOO_LARGE);
  EXPECT_THAT(run.outcome.error(),
              testing::AllOf(HasSubstr("agent grid"), Not(HasSubstr("secret"))));
  EXPECT_THAT(run.finishes.front().error(), Not(HasSubstr("secret")));
  EXPECT_THAT(run.finishes.back().error(), HasSubstr("f:34: constraint 'secret'"));
}

}  // namespace
}  // namespace asymdpop
