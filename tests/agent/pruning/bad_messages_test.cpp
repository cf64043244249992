#include <gmock/gmock.h>

#include <cmath>

#include "agent/pruning/bucket_message.h"
#include "tests/agent/pruning/pruned_run.h"
#include "tests/fuzz/tampered_run.h"
#include "tools/generators/generators.h"

namespace asymdpop {
namespace {

using testing::AllOf;
using testing::HasSubstr;

const Problem& problem() {
  static const Problem kProblem = random_adcop(12, 3, 0.35, 2);
  return kProblem;
}

SimulationOptions searching(bool is_eager = false) {
  SimulationOptions options = pruned(is_eager);
  options.settings.set_most_cap(1);
  return options;
}

// Changes each message of that kind between agents, and expects its sender to be blamed.
template <typename Body, typename Change>
void expect_refused(const std::string& violation, Change change) {
  SimulationOptions options =
      searching(/*is_eager=*/pruning::kTypeOf<Body> >= pruning::kTypeOf<wire::Smooth>);
  std::string sender;
  options.on_peer_message = [&](const std::string& from, const std::string&, PeerMessage& message) {
    if (message.head.type() != pruning::kTypeOf<Body> || !sender.empty()) return;
    Body body;
    ASSERT_TRUE(body.ParseFromString(message.head.body()));
    change(body);
    if (body.SerializeAsString() != message.head.body()) sender = from;
    message.head.set_body(body.SerializeAsString());
  };
  const std::string error = simulate(problem(), options).outcome.error();
  EXPECT_THAT(error, AllOf(HasSubstr(sender + " sent a bad message"), HasSubstr(violation)));
}

TEST(BadPrunedMessage, FromAParentIsRefused) {
  using wire::Candidates;
  expect_refused<wire::Spread>("too many shares", [](auto& body) { body.add_shares(0); });
  expect_refused<wire::Spread>("too few shares", [](auto& body) { body.clear_shares(); });
  expect_refused<wire::Spread>("out of range", [](auto& body) { body.set_shares(0, -1); });
  expect_refused<wire::Spread>("not here", [](auto& body) { body.set_bucket(99); });
  expect_refused<wire::Cap>("too large a cap", [](auto& body) { body.set_cap(UINT64_MAX); });
  expect_refused<Candidates>("outside a domain", [](auto& body) { body.set_words(0, UINT32_MAX); });
  expect_refused<Candidates>("one entry for each", [](auto& body) { body.add_words(0); });
  expect_refused<Candidates>("no group",
                             [](auto& body) { body.set_groups(0, body.limits_size()); });
  expect_refused<Candidates>("impossible slack", [](auto& body) { body.set_spent(0, UINT64_MAX); });
  expect_refused<Candidates>("impossible size",
                             [](auto& body) { body.mutable_sweep()->set_first_rows(0); });
  expect_refused<Candidates>("too many values",
                             [](auto& body) { body.mutable_given()->Resize(99, 0); });
}

TEST(BadPrunedMessage, FromAChildIsRefused) {
  expect_refused<wire::Minima>("too few costs", [](auto& body) { body.clear_costs(); });
  expect_refused<wire::Minima>("its context", [](auto& body) { body.add_users(1); });
  expect_refused<wire::Minima>("not from a child", [](auto& body) { body.set_bucket(99); });
  expect_refused<wire::Bounds>("more buckets", [](auto& body) { body.set_searched(99); });
  expect_refused<wire::Slacks>("same entries", [](auto& body) { body.add_values(0); });
  expect_refused<wire::Slacks>("unknown candidate", [](auto& body) {
    if (!body.rows().empty()) body.set_rows(0, UINT32_MAX);
  });
}

TEST(BadPrunedMessage, OfSmoothingIsRefused) {
  using wire::Beliefs;
  using wire::Smooth;
  expect_refused<Smooth>("out of range", [](auto& body) { body.set_heat(NAN); });
  expect_refused<Smooth>("out of range", [](auto& body) { body.add_prices(1); });
  expect_refused<Smooth>("too few targets", [](auto& body) { body.clear_targets(); });
  expect_refused<Smooth>("too many targets", [](auto& body) { body.add_targets(0); });
  expect_refused<Beliefs>("too few minima", [](auto& body) { body.clear_minima(); });
  expect_refused<Beliefs>("a number that is none", [](auto& body) { body.set_minima(0, NAN); });
  expect_refused<Beliefs>("its context", [](auto& body) { body.add_uses(); });
}

TEST(BadPrunedMessage, OfAWalkIsRefused) {
  using wire::Beams;
  using wire::Extended;
  expect_refused<wire::Freed>("for each variable", [](auto& body) { body.add_values(0); });
  expect_refused<wire::Freed>("outside a domain", [](auto& body) { body.set_values(0, 3); });
  expect_refused<wire::Freed>("for each limit", [](auto& body) { body.add_prices(0); });
  expect_refused<wire::Outlook>("too few costs", [](auto& body) { body.clear_costs(); });
  expect_refused<wire::Outlook>("too many costs", [](auto& body) { body.add_costs(0); });
  expect_refused<wire::Outlook>("for each limit", [](auto& body) { body.add_sums(0); });
  expect_refused<Beams>("do not fit", [](auto& body) { body.mutable_beams(0)->add_spent(0); });
  expect_refused<Beams>("twice", [](auto& body) { *body.add_beams() = wire::Beam(body.beams(0)); });
  expect_refused<Beams>("lacks a freed variable", [](auto& body) {
    for (std::uint32_t& variable : *body.mutable_beams(0)->mutable_variables()) variable = 99;
  });
  expect_refused<Beams>("outside a domain", [](auto& body) {
    std::ranges::fill(*body.mutable_beams(0)->mutable_values(), 1);
  });
  expect_refused<Extended>("do not fit", [](auto& body) { body.add_beams(); });
}

TEST(BadPrunedMessage, FromARootIsRefused) {
  const auto error_after = [](auto change) {
    SimulationOptions options = searching();
    options.on_to_coordinator = [change](const std::string&, wire::ToCoordinator& message) {
      if (!message.finding().values().empty()) change(*message.mutable_finding());
    };
    return simulate(problem(), options).outcome.error();
  };
  EXPECT_EQ(error_after([](auto&) {}), "");
  EXPECT_THAT(error_after([](auto& one) { one.set_root(1); }), HasSubstr("not its own"));
  EXPECT_THAT(error_after([](auto& one) { one.set_values(0, 3); }), HasSubstr("of its domain"));
  EXPECT_THAT(error_after([](auto& one) { one.add_values(0); }), HasSubstr("of its domain"));
  EXPECT_THAT(error_after([](auto& one) { one.set_cost(0); }), HasSubstr("less than its bound"));
  EXPECT_THAT(error_after([](auto& one) { one.set_bound(INT64_MIN); }), HasSubstr("out of range"));
}

TEST(BadPrunedMessage, CannotPruneARunThatAnAgentWantsMorePrivate) {
  for (const Privacy privacy : {Privacy::sealed, Privacy::secure}) {
    SimulationOptions options = searching();
    options.on_agent_start = [privacy](const std::string& name, AgentOptions& agent) {
      if (name == "a3") agent.demands.privacy = privacy;
    };
    options.on_peer_message = [](auto&&...) { ADD_FAILURE() << "an agent sent a message"; };
    EXPECT_THAT(simulate(problem(), options).outcome.error(), HasSubstr("demands more privacy"));
    // Nor does it help to call the run both.
    options.on_to_agent = [privacy](const std::string&, wire::ToAgent& message) {
      if (!message.has_seed()) return;
      message.mutable_seed()->set_sealed(privacy == Privacy::sealed);
      message.mutable_seed()->set_secure(privacy == Privacy::secure);
    };
    EXPECT_THAT(simulate(problem(), options).outcome.error(), HasSubstr("in that privacy mode"));
  }
}

TEST(BadPrunedMessage, OfAnyKindEndsInAnOutcome) {
  using fuzz::TamperedRun;
  const auto algorithms = all_algorithms();
  const auto prunes = [](const Algorithm& algorithm) { return algorithm.traits.prunes; };
  Random random(1);
  int noticed = 0;
  for (int run = 0; run < 2500; ++run) {
    std::vector<std::uint8_t> input(TamperedRun::kChoiceBytes + TamperedRun::kEditBytes);
    for (std::uint8_t& byte : input) byte = random.below(256);
    input[0] = std::ranges::find_if(algorithms, prunes) - algorithms.begin();
    input[2] = random.below(100);
    const wire::Outcome outcome = TamperedRun(input).run();
    ASSERT_EQ(outcome.error().empty(),
              outcome.status() == wire::OPTIMAL || outcome.status() == wire::INFEASIBLE);
    noticed += outcome.error().find("bad message") == std::string::npos ? 0 : 1;
  }
  EXPECT_GT(noticed, 150);
}

}  // namespace
}  // namespace asymdpop
