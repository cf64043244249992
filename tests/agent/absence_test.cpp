#include "tests/support/absence.h"

#include <gmock/gmock.h>

#include "agent/secure/message_types.h"
#include "tests/agent/secure/secure_run.h"
#include "tests/support/random_problem.h"

namespace asymdpop {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

TEST(Absence, GivesTheOptimumOfWhatIsLeftInEveryMode) {
  int with_absent = 0;
  int with_lost = 0;
  for (std::uint64_t seed = 0; seed < 400; ++seed) {
    const std::uint64_t mode = seed % 5;
    SimulationOptions options = mode >= 3 ? secure_options() : SimulationOptions();
    options.settings.set_sealed(mode == 1);
    options.settings.set_prune(mode == 2 ? wire::Settings::ON : wire::Settings::OFF);
    Problem problem = mode == 4 ? random_problem_with_limits(seed) : random_general_problem(seed);
    if (mode >= 3) problem.neutral_agents = {"n1", "n2", "n3"};
    make_some_absent(problem, options, seed);
    options.delivery_seed = seed;
    options.faults = {.lose_message = 0.003, .most = 1, .lose_optional_agent = 0.01};
    const wire::Outcome outcome = simulate(problem, options).outcome;
    EXPECT_TRUE(is_optimal_without_absent(problem, outcome)) << "seed " << seed;
    const std::vector<std::string> absent(outcome.absent().begin(), outcome.absent().end());
    EXPECT_THAT(absent, testing::IsSupersetOf(options.absent));
    with_absent += absent.empty() ? 0 : 1;
    with_lost += absent.size() > options.absent.size() ? 1 : 0;
  }
  EXPECT_GT(with_absent, 200);
  EXPECT_GT(with_lost, 30);
}

// Five agents in a ring, with a1, a2 and a3 as the committee.
struct Ring {
  Ring() {
    for (Variable& variable : problem.variables) variable.if_absent = 1;
    for (const std::string& agent : agents_of(problem)) {
      wire::CommitteeMember& pin = file.agents.emplace_back();
      pin.set_name(agent);
      pin.set_public_key(agent);
    }
    options.optional = {"a4", "a5"};
    options.on_peer_message = [this](auto&, auto&, PeerMessage& message) {
      answers += message.head.type() == secure::kAnswer ? 1 : 0;
    };
    // One honest member is enough.
    options.on_agent_start = [this](const std::string& name, AgentOptions& agent) {
      if (name == "a1") agent.demands = file;
    };
  }

  Simulation run() const { return simulate(problem, options); }

  Problem problem = graph_problem({{1, 2}, {2, 3}, {3, 4}, {4, 5}, {1, 5}}, 3, 1, 9);
  SimulationOptions options = secure_options({"a1", "a2", "a3"});
  Demands file{.optional = {"a4", "a5"}, .at_least = 4};
  int answers = 0;
};

TEST(Absence, IsToldToEveryAgent) {
  Ring ring;
  ring.options.absent = {"a5"};
  const Simulation run = ring.run();
  EXPECT_TRUE(is_optimal_without_absent(ring.problem, run.outcome));
  EXPECT_GT(ring.answers, 0);
  for (int agent = 0; agent < 4; ++agent)
    EXPECT_THAT(run.finishes[agent].absent(), ElementsAre("a5"));
}

TEST(Absence, OfARequiredAgentGetsTheCoordinatorNoAnswer) {
  Ring ring;
  ring.file.optional = {"a4"};
  ring.options.absent = {"a5"};
  EXPECT_THAT(ring.run().outcome.error(), HasSubstr("leaves out a5, which its file does not call"));
  EXPECT_EQ(ring.answers, 0);
}

TEST(Absence, OfTooManyGetsTheCoordinatorNoAnswer) {
  Ring ring;
  ring.options.absent = {"a4", "a5"};
  EXPECT_THAT(ring.run().outcome.error(), HasSubstr("3 agents, but its file demands at least 4"));
  EXPECT_EQ(ring.answers, 0);
}

TEST(Absence, ThatIsKeptFromAMemberGetsTheCoordinatorNoAnswer) {
  Ring ring;
  ring.problem = graph_problem({{1, 2}, {2, 3}, {3, 4}}, 3, 1, 9);  // The roster lacks a5.
  EXPECT_THAT(ring.run().outcome.error(), HasSubstr("lists a5"));
  EXPECT_EQ(ring.answers, 0);
}

TEST(Absence, ThatIsKeptFromAnAgentGetsTheCoordinatorNoAnswer) {
  Ring ring;
  ring.problem = graph_problem({{1, 2}, {2, 3}, {3, 4}}, 3, 1, 9);
  ring.problem.neutral_agents = {"a5"};
  ring.options.absent = {"a5"};
  ring.options.on_to_agent = [](const std::string& to, wire::ToAgent& message) {
    if (to != "a4") return;
    if (message.has_leave_out()) message.mutable_leave_out()->set_absent(0, "nobody");
    if (message.has_seed()) message.mutable_seed()->mutable_secure_terms()->set_absent(0, "nobody");
  };
  ring.options.on_to_coordinator = [](const std::string&, wire::ToCoordinator& message) {
    if (!message.join().absent().empty()) message.mutable_join()->set_absent(0, "a5");
  };
  EXPECT_THAT(ring.run().outcome.error(), HasSubstr("a4 gave its shares on other terms"));
  EXPECT_EQ(ring.answers, 0);
}

TEST(Absence, NeedsAValueForEachVariableThatOthersCostsAreOn) {
  Ring ring;
  ring.options.absent = {"a5"};
  ring.problem.variables[4].if_absent.reset();
  const wire::Outcome outcome = ring.run().outcome;
  EXPECT_EQ(outcome.status(), wire::BAD_INPUT);
  EXPECT_THAT(outcome.error(),
              HasSubstr("give '" + ring.problem.variables[4].name + "' an 'if_absent'"));
}

}  // namespace
}  // namespace asymdpop
