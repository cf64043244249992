#include <gmock/gmock.h>

#include "agent/secure/message_types.h"
#include "proto/secure.pb.h"
#include "tests/agent/secure/secure_run.h"
#include "tests/support/checked_run.h"
#include "tests/support/graph_problem.h"

namespace asymdpop {
namespace {

using testing::AllOf;
using testing::HasSubstr;

const Problem& square() {
  static const Problem kSquare = graph_problem({{1, 2}, {2, 3}, {3, 4}, {1, 4}}, 3);
  return kSquare;
}

// In the simulator, an agent's key is its name.
Demands pinning(const std::vector<std::string>& names) {
  Demands demands;
  for (const std::string& name : names) {
    demands.committee.emplace_back().set_name(name);
    demands.committee.back().set_public_key(name);
  }
  return demands;
}

// Returns the run's error where a4 has these demands. Unless that is empty, a4 must stay silent.
std::string error_with(const Demands& demands, SimulationOptions options) {
  int sent = 0;
  options.on_agent_start = [&](const std::string& agent, AgentOptions& agent_options) {
    if (agent == "a4") agent_options.demands = demands;
  };
  options.on_peer_message = [&](const std::string& from, auto&, auto&) {
    sent += from == "a4" ? 1 : 0;
  };
  options.on_to_coordinator = [&](const std::string& from, wire::ToCoordinator& message) {
    sent += from == "a4" && message.has_ready() ? 1 : 0;
  };
  const wire::Outcome outcome = simulate(square(), options).outcome;
  EXPECT_EQ(sent == 0, !outcome.error().empty()) << outcome.error();
  return outcome.error();
}

TEST(Demands, KeepAnAgentOutOfAWeakerRun) {
  SimulationOptions sealed;
  sealed.settings.set_sealed(true);
  EXPECT_THAT(error_with({Privacy::sealed}, {}), HasSubstr("with --sealed"));
  EXPECT_THAT(error_with({Privacy::secure}, sealed), HasSubstr("with --secure"));
  EXPECT_THAT(error_with(pinning({"a1", "a2", "a3"}), sealed), HasSubstr("with --secure"));
  EXPECT_THAT(error_with({.reveal_own = true}, secure_options()), HasSubstr("with --reveal own"));
  EXPECT_EQ(error_with({Privacy::sealed}, sealed), "");
  EXPECT_EQ(error_with({Privacy::sealed}, secure_options()), "");
}

TEST(Demands, HoldAgainstACoordinatorThatChoosesOtherMembersOrKeys) {
  const Demands pins = pinning({"a4", "a2", "a3"});
  EXPECT_EQ(error_with(pins, secure_options()), "");
  EXPECT_THAT(error_with(pins, secure_options({"a1", "a2", "a3"})), HasSubstr("not accept a1"));

  for (const bool in_the_terms_too : {false, true}) {
    SimulationOptions options = secure_options();
    options.on_to_agent = [in_the_terms_too](const std::string& to, wire::ToAgent& message) {
      if (to != "a4" || !message.has_seed()) return;
      wire::Seed& seed = *message.mutable_seed();
      for (wire::Peer& peer : *seed.mutable_peers()) {
        if (peer.name() == "a2") peer.set_public_key("the coordinator's");
      }
      if (!in_the_terms_too) return;
      seed.mutable_secure_terms()->mutable_committee(1)->set_public_key("the coordinator's");
    };
    EXPECT_THAT(error_with(pins, options),
                HasSubstr(in_the_terms_too ? "another key for a2" : "not that of its link"));
  }
}

TEST(Demands, HoldIfTheCoordinatorTellsOnlyTheMembersToRevealAll) {
  SimulationOptions options = secure_options({"a1", "a2", "a3"});
  options.settings.set_reveal_own(true);
  options.on_to_agent = [](const std::string& to, wire::ToAgent& message) {
    if (to == "a4" || !message.has_seed()) return;
    message.mutable_seed()->mutable_secure_terms()->set_reveal_own(false);
  };
  EXPECT_THAT(simulate(square(), options).outcome.error(),
              HasSubstr("a4 gave its shares on other terms"));
}

TEST(Demands, OfAMemberKeepOtherAgentsOutOfTheRun) {
  const auto error_if_it_lists = [](const std::vector<std::string>& names) {
    return error_with({.agents = pinning(names).committee}, secure_options({"a2", "a3", "a4"}));
  };
  EXPECT_EQ(error_if_it_lists({"a1", "a2", "a3", "a4"}), "");
  EXPECT_THAT(error_if_it_lists({"a2", "a3", "a4"}), HasSubstr("does not list a1"));
  EXPECT_THAT(error_if_it_lists({"a1", "a2", "a3", "a4", "a5"}), HasSubstr("lists a5"));
  Demands other_key{.agents = pinning({"a1", "a2", "a3", "a4"}).committee};
  other_key.agents[0].set_public_key("another");
  EXPECT_THAT(error_with(other_key, secure_options({"a2", "a3", "a4"})), HasSubstr("not list a1"));
}

TEST(Demands, KeepAnAgentFromTakingAnAnswerThatTheCommitteeDidNotGive) {
  SimulationOptions options = secure_options();
  options.on_agent_start = [](auto&, AgentOptions& agent) {
    agent.demands = pinning({"a1", "a2", "a3"});
  };
  options.on_to_agent = [](const std::string& to, wire::ToAgent& message) {
    if (to == "a4" && message.has_seed()) message.mutable_finish()->set_status(wire::OPTIMAL);
  };
  EXPECT_THAT(simulate(square(), options).finishes.back().error(), HasSubstr("takes none from"));
}

TEST(Demands, OfOneMemberKeepTheCoordinatorFromPosingAsAnAgentToTheOthers) {
  SimulationOptions options = secure_options({"a1", "a2", "a3"});
  options.on_agent_start = [](const std::string& name, AgentOptions& agent) {
    if (name == "a1") agent.demands.agents = pinning({"a1", "a2", "a3", "a4"}).committee;
  };
  options.on_to_agent = [](const std::string& to, wire::ToAgent& message) {
    if (to == "a1" || !message.has_seed()) return;
    for (wire::Peer& peer : *message.mutable_seed()->mutable_peers()) {
      if (peer.name() == "a4") peer.set_public_key("the coordinator's");
    }
  };
  options.on_peer_message = [](auto&, auto&, PeerMessage& message) {
    EXPECT_NE(message.head.type(), secure::kAnswer);
  };
  EXPECT_THAT(simulate(square(), options).outcome.error(), HasSubstr("other keys for the agents"));
}

// The agent takes its answer, and joins again where it should report, this many times.
wire::Outcome outcome_if_it_withholds(const std::string& agent, int times, int& answers) {
  SimulationOptions options = secure_options({"a1", "a2", "a3"});
  wire::Join join;
  options.on_to_coordinator = [&](const std::string& from, wire::ToCoordinator& message) {
    if (from != agent) return;
    if (message.has_join()) join = message.join();
    if (message.has_report() && ++answers <= times) *message.mutable_join() = join;
  };
  return simulate(square(), options).outcome;
}

TEST(Answers, AreRepeatedOnceAndNoMore) {
  for (const std::string agent : {"a1", "a4"}) {
    int answers = 0;
    EXPECT_TRUE(is_optimal(square(), outcome_if_it_withholds(agent, 1, answers)));
    answers = 0;
    EXPECT_THAT(outcome_if_it_withholds(agent, 49, answers).error(), HasSubstr("answered 2 times"));
    EXPECT_EQ(answers, 2);
  }
}

TEST(RunningTotal, IsNotOpenedToAnAgentThatDeclaresItAsAVariable) {
  Problem problem = square();
  problem.variables.push_back({"(a2 total 1)", "a2", problem.variables[0].domain, true});
  add_function(problem, "a4", {4}, {0, 0, 0});
  SimulationOptions options = secure_options({"a1", "a2", "a3"});
  EXPECT_EQ(simulate(problem, options).outcome.error(), "");
  options.on_peer_message = [](const std::string& from, auto&, PeerMessage& message) {
    wire::Input input;
    if (from != "a4" || message.head.type() != secure::kInput) return;
    ASSERT_TRUE(input.ParseFromString(message.head.body()));
    for (auto& variable : *input.mutable_facts()->mutable_variables())
      variable.clear_running_total();
    message.head.set_body(input.SerializeAsString());
  };
  EXPECT_THAT(simulate(problem, options).outcome.error(), HasSubstr("were told different things"));
}

// Returns the run's error if the seeds of a4, which is no member, are changed.
std::string error_after_seed(const std::function<void(wire::Seed&)>& change) {
  SimulationOptions options = secure_options({"a1", "a2", "a3"});
  options.on_to_agent = [&](const std::string& to, wire::ToAgent& message) {
    if (to == "a4" && message.has_seed()) change(*message.mutable_seed());
  };
  return simulate(square(), options).outcome.error();
}

TEST(SecureSeed, CannotMakeAnAgentBuildTablesOfItsCosts) {
  EXPECT_THAT(error_after_seed([](wire::Seed& seed) { seed.add_nodes(); }),
              HasSubstr("more than a secure run needs"));
  EXPECT_THAT(error_after_seed([](wire::Seed& seed) { seed.mutable_variables(0)->set_cut(true); }),
              HasSubstr("more than a secure run needs"));
}

TEST(SecureSeed, CannotGiveARankOrAValueTwoMeanings) {
  const auto swap_ranks = [](wire::Seed& seed) {
    seed.mutable_variables(0)->mutable_variable()->Swap(
        seed.mutable_variables(1)->mutable_variable());
  };
  const auto swap_values = [](wire::Seed& seed) {
    seed.mutable_variables(0)->mutable_variable()->mutable_domain()->SwapElements(0, 1);
  };
  EXPECT_THAT(error_after_seed(swap_ranks), HasSubstr("were told different things"));
  EXPECT_THAT(error_after_seed(swap_values), HasSubstr("were told different things"));
}

// Returns the run's error if each message of this type from a3 is changed.
std::string error_after(std::uint32_t type, const std::function<void(wire::PeerHeader&)>& change) {
  SimulationOptions options = secure_options({"a1", "a2", "a3"});
  options.on_peer_message = [&](const std::string& from, const std::string&, PeerMessage& message) {
    if (from == "a3" && message.head.type() == type) change(message.head);
  };
  return simulate(square(), options).outcome.error();
}

auto blames_a3(const std::string& violation) {
  return AllOf(HasSubstr("a3 sent a bad message"), HasSubstr(violation));
}

TEST(SecureMessage, ThatIsMalformedNamesItsSender) {
  using Head = wire::PeerHeader;
  const auto lengthen = [](Head& head) { head.mutable_body()->append(1, 'x'); };
  const auto shorten = [](Head& head) { head.mutable_body()->pop_back(); };
  EXPECT_EQ(error_after(secure::kRound, [](Head&) {}), "");
  EXPECT_THAT(error_after(secure::kRound, lengthen), blames_a3("too many bytes"));
  EXPECT_THAT(error_after(secure::kRound, shorten), blames_a3("too few bytes"));
  EXPECT_THAT(error_after(secure::kShares, lengthen), blames_a3("more shares"));
  EXPECT_THAT(error_after(secure::kInput, shorten), blames_a3("malformed"));
  EXPECT_THAT(error_after(secure::kInput, [](Head& head) { head.set_from(0); }),
              blames_a3("not a message of secure mode"));
  EXPECT_THAT(error_after(secure::kAnswer, [](Head& head) { head.clear_body(); }),
              blames_a3("not for this agent's variables"));
  EXPECT_THAT(error_after(secure::kAnswer, [](Head& head) { head.mutable_body()->at(2) ^= 7; }),
              HasSubstr("make no answer"));
}

TEST(SecureMessage, CannotGiveTheMembersDifferentProblems) {
  SimulationOptions options = secure_options({"a1", "a2", "a3"});
  options.on_peer_message = [](const std::string& from, const std::string& to,
                               PeerMessage& message) {
    wire::Input input;
    if (from != "a4" || to != "a1" || !input.ParseFromString(message.head.body())) return;
    input.mutable_facts()->mutable_functions()->RemoveLast();
    message.head.set_body(input.SerializeAsString());
  };
  EXPECT_THAT(simulate(square(), options).outcome.error(), HasSubstr("was given another problem"));
}

}  // namespace
}  // namespace asymdpop
