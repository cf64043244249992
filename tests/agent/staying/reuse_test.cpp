#include <gmock/gmock.h>

#include <algorithm>
#include <chrono>
#include <map>
#include <string>
#include <utility>

#include "agent/asymdpop/value_propagation.h"
#include "agent/core/round_allowance.h"
#include "common/base/random.h"
#include "common/problem/declaration.h"
#include "common/tree/memory.h"
#include "coordinator/core/outcome.h"
#include "proto/asymdpop.pb.h"
#include "tests/fuzz/tampered_run.h"
#include "tests/support/checked_run.h"
#include "tools/generators/generators.h"

// What a later round computes, sends and shows.
namespace asymdpop {
namespace {

using testing::HasSubstr;

// Adds `more` to the first of that function's costs, or to all.
Problem dearer(Problem problem, std::size_t function, Cost more, bool is_everywhere = false) {
  Costs costs = *problem.functions[function].costs;
  for (Cost& cost : std::span(costs.units).first(is_everywhere ? costs.units.size() : 1))
    cost += more;
  problem.functions[function].costs = std::make_shared<Costs>(costs);
  return problem;
}

std::pair<wire::Outcome, wire::Outcome> two_rounds(const Problem& first, const Problem& second,
                                                   SimulationOptions options) {
  std::optional<wire::Outcome> before;
  options.between_rounds = [&](const Simulation& run) -> std::optional<Changes> {
    if (before) return std::nullopt;
    before = run.outcome;
    return Changes{second};
  };
  const wire::Outcome after = simulate(first, options).outcome;
  return {before.value(), after};
}

TEST(Reuse, SendsTablesOnlyUpFromTheChangeAndAllOnlyAsFarAsItMatters) {
  const Problem problem = band_adcop(200, 2, 4, 1);
  std::size_t most_sent = 0;
  for (std::size_t function = 0; function < problem.functions.size(); function += 67) {
    const Problem changed = dearer(problem, function, -300);
    std::map<std::string, std::string> parents;
    std::vector<std::string> senders;
    SimulationOptions options;
    options.on_peer_message = [&](const std::string& from, const std::string& to,
                                  PeerMessage& message) {
      if (message.head.type() != kUtil) return;
      parents[from] = to;
      if (message.head.round() == 2) senders.push_back(from);
    };
    const auto [first, second] = two_rounds(problem, changed, options);
    EXPECT_TRUE(has_cost(changed, second, simulate(changed, {}).outcome.cost()));
    for (std::string on_path = *problem.functions[function].owner;
         const std::string& sender : senders) {
      EXPECT_EQ(sender, std::exchange(on_path, parents[on_path]));
    }
    most_sent = std::max(most_sent, senders.size());
    EXPECT_LT(total_counters(second).messages(), total_counters(first).messages() / 3);
    EXPECT_LT(total_counters(second).cells_visited(), total_counters(first).cells_visited() / 3);
  }
  EXPECT_GT(most_sent, 3U);
}

TEST(Reuse, SendsNothingForACostThatHasRisenEverywhere) {
  const Problem problem = band_adcop(9, 2, 4, 1);
  const Problem changed = dearer(problem, 11, 7, /*is_everywhere=*/true);
  const auto [first, second] = two_rounds(problem, changed, {});
  EXPECT_TRUE(has_cost(changed, second, first.cost() + 7));
  EXPECT_EQ(total_counters(second).messages(), 0U);
}

TEST(Reuse, SendsOnlyThoseOfANodesTablesThatTheChangeIsIn) {
  const Problem problem = clique_adcop(6, 3, 1);
  std::map<std::pair<std::uint32_t, std::string>, std::size_t> tables;
  SimulationOptions options;
  options.settings.set_kp(2);
  options.on_peer_message = [&](const std::string& from, const std::string&, PeerMessage& message) {
    tables[{message.head.round(), from}] += message.tables.size();
  };
  const Problem changed = dearer(problem, problem.functions.size() - 1, -300);
  EXPECT_TRUE(is_optimal(changed, two_rounds(problem, changed, options).second));
  std::array<std::size_t, 3> most{};
  for (const auto& [key, count] : tables) most.at(key.first) = std::max(most.at(key.first), count);
  EXPECT_GT(most[1], 3U);
  EXPECT_EQ(most[2], 1U);
}

TEST(Reuse, StaysWithinTheMemoryLimitOrIsGivenUp) {
  const Problem problem = band_adcop(10, 6, 8, 1);
  const Problem changed = dearer(problem, 9, 50);
  const Cost optimum = simulate(changed, {}).outcome.cost();
  for (const std::uint64_t budget : {1 << 20, 16 << 20}) {
    SimulationOptions options;
    options.memory_limit =
        process_overhead(declare(split_into_shares(problem)[0].problem)) + budget;
    std::string notes;
    options.on_note = [&notes](const std::string& note) { notes += note; };
    const auto [first, second] = two_rounds(problem, changed, options);
    EXPECT_TRUE(has_cost(changed, second, optimum));
    EXPECT_LE(total_counters(second).peak_table_bytes(), budget);
    const bool has_room = budget > 1 << 20;
    EXPECT_EQ(total_counters(second).dfs_messages() == 0, has_room);
    EXPECT_EQ(notes.find("no room to keep") == std::string::npos, has_room);
  }
}

TEST(Reuse, RefusesWhatDoesNotFitItsRound) {
  const Problem problem = band_adcop(8, 2, 3, 1);
  const auto error_after = [&](auto change_renewal, auto change_report) {
    SimulationOptions options;
    options.on_peer_message = [&](const std::string&, const std::string&, PeerMessage& message) {
      wire::Renewal renewal;
      if (message.head.type() != kUtil || message.head.round() != 2) return;
      ASSERT_TRUE(renewal.ParseFromString(message.head.body()));
      change_renewal(renewal);
      message.head.set_body(renewal.SerializeAsString());
    };
    options.on_to_coordinator = [&](const std::string&, wire::ToCoordinator& message) {
      if (message.has_report() && message.round() == 2) change_report(*message.mutable_report());
    };
    const Problem changed = dearer(problem, problem.functions.size() - 1, -300);
    return two_rounds(problem, changed, options).second.error();
  };
  const auto none = [](auto&) {};
  EXPECT_EQ(error_after(none, none), "");
  EXPECT_THAT(error_after([](auto& one) { one.add_positions(99); }, none), HasSubstr("never sent"));
  EXPECT_THAT(error_after([](auto& one) { one.clear_positions(); }, none),
              HasSubstr("more tables"));
  EXPECT_THAT(error_after([](auto& one) { one.clear_sources(); }, none),
              HasSubstr("from no source"));
  EXPECT_THAT(error_after(none, [](auto& one) { one.add_woken(99); }),
              HasSubstr("another agent's"));
}

TEST(Rounds, WithAnyMessageAlteredEndInAnOutcome) {
  using fuzz::TamperedRun;
  Random random(1);
  int noticed = 0;
  for (int run = 0; run < 1500; ++run) {
    std::vector<std::uint8_t> input(TamperedRun::kChoiceBytes + TamperedRun::kEditBytes);
    for (std::uint8_t& byte : input) byte = random.below(256);
    input[0] = 0;
    input[1] = TamperedRun::kStaying | (input[1] & TamperedRun::kGeneralModel);
    input[2] = random.below(50);
    const wire::Outcome outcome = TamperedRun(input).run();
    ASSERT_EQ(outcome.error().empty(),
              outcome.status() == wire::OPTIMAL || outcome.status() == wire::INFEASIBLE);
    noticed += outcome.error().empty() ? 0 : 1;
  }
  EXPECT_GT(noticed, 50);
}

// What one agent gets in the second round, by sender. `random` has what is drawn afresh.
struct View {
  std::map<std::string, std::string> fixed;
  std::array<std::vector<std::string>, 3> random;
};

View view_of(const std::string& viewer, const Problem& first, const Problem& second,
             Privacy privacy) {
  View view;
  SimulationOptions options;
  options.settings.set_sealed(privacy == Privacy::sealed);
  options.settings.set_secure(privacy == Privacy::secure);
  options.on_to_agent = [&](const std::string& to, const wire::ToAgent& sent) {
    if (to != viewer || sent.round() != 2) return;
    wire::ToAgent message = sent;
    if (message.has_seed()) message.mutable_seed()->clear_attempt_id();
    for (int node = 0; node < message.seed().nodes_size(); ++node) {
      for (wire::HeldFunction& function :
           *message.mutable_seed()->mutable_nodes(node)->mutable_functions()) {
        function.clear_opener_key();  // Each process draws its own.
      }
    }
    view.fixed["coordinator"] += message.SerializeAsString();
  };
  options.on_peer_message = [&](const std::string& from, const std::string& to,
                                PeerMessage& message) {
    if (to != viewer) return;
    wire::PeerHeader head = message.head;
    std::string bytes;
    for (const Table& table : message.tables) {
      const std::string cells(reinterpret_cast<const char*>(table.memory.get()),
                              table.byte_count());
      if (table.padded) view.random.at(head.round()).push_back(cells);
      if (!table.padded) bytes += cells;
    }
    if (privacy != Privacy::plain && head.type() != kDfsToken.number && head.body().size() > 32) {
      view.random.at(head.round()).push_back(head.body());
    }
    const bool has_random_body =
        privacy == Privacy::secure || (privacy == Privacy::sealed && head.type() == kUtil);
    if (has_random_body) head.set_body(std::string(head.body().size(), 0));
    if (head.round() == 2) view.fixed[from] += head.SerializeAsString() + bytes;
  };
  EXPECT_TRUE(is_optimal(second, two_rounds(first, second, options).second));
  return view;
}

// The two histories end in the same costs, and differ in who has come to them last.
TEST(Rounds, ThatAreSealedOrSecureDoNotShowWhoChanged) {
  const Problem problem = clique_adcop(5, 3, 1);
  const std::size_t last = problem.functions.size() - 1;
  for (const Privacy privacy : {Privacy::plain, Privacy::sealed, Privacy::secure}) {
    int could_tell = 0;
    std::size_t drawn = 0;
    for (const std::string& viewer : agents_of(problem)) {
      if (viewer == problem.functions[0].owner || viewer == problem.functions[last].owner) continue;
      const View one = view_of(viewer, dearer(problem, 0, 1), problem, privacy);
      could_tell +=
          one.fixed == view_of(viewer, dearer(problem, last, 1), problem, privacy).fixed ? 0 : 1;
      drawn += one.random[2].size();
      for (const std::string& bytes : one.random[2])
        EXPECT_EQ(std::ranges::count(one.random[1], bytes), 0);
    }
    EXPECT_EQ(could_tell > 0, privacy == Privacy::plain);
    EXPECT_EQ(drawn == 0, privacy == Privacy::plain);
  }
}

TEST(RoundAllowance, HasRoomAgainADayAfterEachRound) {
  using std::chrono::hours;
  RoundAllowance::Clock::time_point now;
  RoundAllowance allowance(2, [&now] { return now; });
  std::vector<int> taken;
  for (int hour = 0; hour < 50; ++hour, now += hours(1)) {
    if (!allowance.has_room() || hour == 1) continue;
    allowance.count();
    taken.push_back(hour);
  }
  EXPECT_THAT(taken, testing::ElementsAre(0, 2, 24, 26, 48));
}

TEST(RoundAllowance, BoundsOnlySecureRoundsByDefault) {
  const Problem problem = clique_adcop(3, 2, 1);
  for (const bool is_secure : {false, true}) {
    SimulationOptions options;
    options.settings.set_secure(is_secure);
    Cost more = 0;
    options.between_rounds = [&](const Simulation& run) -> std::optional<Changes> {
      EXPECT_EQ(run.outcome.status(), wire::OPTIMAL);
      return ++more < 30 ? std::optional(Changes{dearer(problem, 0, more)}) : std::nullopt;
    };
    EXPECT_EQ(simulate(problem, options).outcome.round(), is_secure ? 24U : 30U);
  }
}

}  // namespace
}  // namespace asymdpop
