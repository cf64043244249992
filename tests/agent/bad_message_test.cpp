#include <gmock/gmock.h>

#include <set>

#include "common/base/random.h"
#include "coordinator/core/outcome.h"
#include "proto/asymdpop.pb.h"
#include "tests/fuzz/tampered_run.h"
#include "tests/support/checked_run.h"
#include "tests/support/graph_problem.h"

namespace asymdpop {
namespace {

using fuzz::TamperedRun;
using testing::AllOf;
using testing::HasSubstr;

constexpr std::uint32_t kUtilSet = 1;
constexpr std::uint32_t kValue = 2;

// On the triangle a1, a2, a3, the tables go 3, 2, 1 and the values 1, 2, 3.
SimulationOptions on_a_chain() {
  SimulationOptions options;
  options.settings.set_tree_by_degree(true);
  return options;
}

const Problem& triangle() {
  static const Problem kTriangle = graph_problem({{1, 2}, {2, 3}, {1, 3}}, 3);
  return kTriangle;
}

// The run's error if the letter of this type to a2 is changed.
std::string error_after(std::uint32_t type, const std::function<void(PeerMessage&)>& change) {
  SimulationOptions options = on_a_chain();
  options.on_peer_message = [&](const std::string&, const std::string& to, PeerMessage& message) {
    if (to == "a2" && message.head.type() == type) change(message);
  };
  const wire::Outcome outcome = simulate(triangle(), options).outcome;
  return outcome.status() == wire::FAILED ? outcome.error() : "";
}

auto blames(const std::string& sender, const std::string& violation) {
  return AllOf(HasSubstr(sender + " sent a bad message"), HasSubstr(violation));
}

TEST(BadMessage, FromAPeerEndsTheRunAndNamesItsSender) {
  const auto head_changed = [](auto change) {
    return error_after(kUtilSet, [change](PeerMessage& message) { change(message.head); });
  };
  using Head = wire::PeerHeader;
  EXPECT_EQ(head_changed([](Head&) {}), "");
  EXPECT_THAT(head_changed([](Head& head) { head.set_attempt(7); }), blames("a3", "attempt"));
  EXPECT_THAT(head_changed([](Head& head) { head.set_sequence(1); }), blames("a3", "repeats"));
  EXPECT_THAT(head_changed([](Head& head) { head.set_from(0); }), blames("a3", "speaks for"));
  EXPECT_THAT(head_changed([](Head& head) { head.set_to(0); }), blames("a3", "is for another"));
  EXPECT_THAT(head_changed([](Head& head) { head.set_type(9); }), blames("a3", "type"));
  EXPECT_THAT(head_changed([](Head& head) { head.set_type(kValue); }), blames("a3", "out of turn"));
  EXPECT_THAT(
      error_after(kUtilSet, [](PeerMessage& message) { message.tables[0].dimensions[0].size = 2; }),
      blames("a3", "domain"));
  EXPECT_THAT(
      error_after(kUtilSet,
                  [](PeerMessage& message) { message.tables[0].dimensions[0].variable = 9; }),
      blames("a3", "does not know"));
  EXPECT_THAT(
      error_after(kValue, [](PeerMessage& message) { message.head.set_assigned_values(0, 3); }),
      blames("a1", "outside a domain"));
  EXPECT_THAT(error_after(kValue,
                          [](PeerMessage& message) {
                            message.head.clear_assigned_variables();
                            message.head.clear_assigned_values();
                          }),
              blames("a1", "no value"));
}

// a1 is the root, and a2 has the children a3 and a4. So a3's tables reach a2 before a4 returns the
// DFS token.
const Problem& two_branches() {
  static const Problem kTwoBranches = graph_problem({{1, 2}, {2, 3}, {2, 4}, {1, 3}, {1, 4}}, 3);
  return kTwoBranches;
}

// The errors of several orders of delivery, if the `nth` letter of this type from a3 is changed.
std::set<std::string> errors_of(const Problem& problem, SimulationOptions options,
                                std::uint32_t type, int nth,
                                const std::function<void(PeerMessage&)>& change) {
  options.settings.set_tree_by_degree(true);
  options.settings.set_root("x1");
  std::set<std::string> errors;
  for (options.delivery_seed = 0; options.delivery_seed < 30; ++options.delivery_seed) {
    int seen = 0;
    options.on_peer_message = [&](const std::string& from, const std::string&,
                                  PeerMessage& message) {
      if (from == "a3" && message.head.type() == type && ++seen == nth) change(message);
    };
    errors.insert(simulate(problem, options).outcome.error());
  }
  return errors;
}

TEST(BadMessage, ThatWaitedForItsNodeStillNamesItsSender) {
  for (const Algorithm& algorithm : all_algorithms()) {
    if (algorithm.make_node == nullptr) continue;
    SimulationOptions options;
    options.settings.set_algorithm(std::string(algorithm.traits.name));
    options.settings.set_sealed(algorithm.traits.privacy == Privacy::sealed);
    options.settings.set_prune(algorithm.traits.prunes ? wire::Settings::ON : wire::Settings::OFF);
    // Type 1 is what every algorithm sends up the tree first.
    EXPECT_THAT(errors_of(two_branches(), options, 1, 1,
                          [](PeerMessage& message) { message.head.set_body("\xff"); }),
                testing::Each(blames("a3", "")))
        << algorithm.traits.name;
  }
}

TEST(BadMessage, IsNotBlamedOnTheLastChildToReport) {
  SimulationOptions sealed;
  sealed.settings.set_sealed(true);
  const auto spoil_keys = [](PeerMessage& message) {
    wire::UtilSet body;
    ASSERT_TRUE(body.ParseFromString(message.head.body()));
    for (wire::Pads& pads : *body.mutable_pads()) pads.mutable_keys(0)->set_nonce("");
    message.head.set_body(body.SerializeAsString());
  };
  static const Problem kStar = graph_problem({{1, 3}, {1, 2}, {1, 4}}, 3);
  EXPECT_THAT(errors_of(kStar, sealed, kUtilSet, 1, spoil_keys),
              testing::Each(blames("a3", "cannot be opened")));

  constexpr std::uint64_t kMemoryForSeveralPasses = 330;
  SimulationOptions conditioned;
  conditioned.settings.set_algorithm("gnle");
  conditioned.settings.set_host_memory(kMemoryForSeveralPasses);
  EXPECT_THAT(errors_of(two_branches(), conditioned, kUtilSet, 2,
                        [](PeerMessage& message) { message.tables.clear(); }),
              testing::Each(blames("a3", "fewer tables")));
}

TEST(BadMessage, CannotSealAnAlgorithmThatWouldSendItsFunctionsPlainly) {
  SimulationOptions options;
  options.settings.set_algorithm("syncabb");
  options.on_to_agent = [](const std::string&, wire::ToAgent& message) {
    if (message.has_seed()) message.mutable_seed()->set_sealed(true);
  };
  EXPECT_THAT(simulate(triangle(), options).outcome.error(),
              blames("the coordinator", "privacy mode"));
}

TEST(BadMessage, CannotReportAnotherAgentsVariable) {
  SimulationOptions options = on_a_chain();
  options.on_to_coordinator = [](const std::string& from, wire::ToCoordinator& message) {
    if (from == "a2" && message.has_report()) {
      message.mutable_report()->mutable_decisions(0)->set_rank(0);
    }
  };
  EXPECT_THAT(simulate(triangle(), options).outcome.error(), blames("a2", "another agent's"));
}

TEST(BadMessage, CannotMakeAnAgentPassItsMemoryLimit) {
  SimulationOptions options = on_a_chain();
  options.memory_limit = 32 << 20;
  options.on_to_agent = [](const std::string&, wire::ToAgent& message) {
    if (message.has_seed()) message.mutable_seed()->set_variable_count(9'000'000);
  };
  EXPECT_THAT(simulate(triangle(), options).outcome.error(),
              blames("the coordinator", "more variables than the memory limit"));
}

TEST(BadMessage, IsAlsoTriedOnRunsOfSeveralPasses) {
  const auto messages = [](int mode) {
    const std::vector<std::uint8_t> no_edits{0, static_cast<std::uint8_t>(mode), 0};
    return total_counters(TamperedRun(no_edits).run()).messages();
  };
  for (const int sealed : {0, +TamperedRun::kSealed}) {
    for (const int general : {0, +TamperedRun::kGeneralModel}) {
      EXPECT_GT(messages(sealed | general | TamperedRun::kConditioned), messages(sealed | general));
    }
  }
}

TEST(BadMessage, OfAnyKindEndsInAnOutcome) {
  Random random(1);
  int noticed = 0;
  for (int run = 0; run < 1000; ++run) {
    std::vector<std::uint8_t> input(TamperedRun::kChoiceBytes + TamperedRun::kEditBytes);
    for (std::uint8_t& byte : input) byte = random.below(256);
    input[2] = random.below(50);
    const wire::Outcome outcome = TamperedRun(input).run();
    ASSERT_EQ(outcome.error().empty(),
              std::set({wire::OPTIMAL, wire::INFEASIBLE, wire::FOUND, wire::NOT_FOUND})
                  .contains(outcome.status()));
    noticed += outcome.error().find("bad message") == std::string::npos ? 0 : 1;
  }
  EXPECT_GT(noticed, 100);
}

}  // namespace
}  // namespace asymdpop
