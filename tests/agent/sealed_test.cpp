#include <gtest/gtest.h>

#include <set>

#include "agent/sealed/pads.h"
#include "common/problem/sealed_cell.h"
#include "tests/support/checked_run.h"
#include "tests/support/graph_problem.h"

namespace asymdpop {
namespace {

Table table_of(const std::vector<Cost>& costs) {
  return Table::from_costs({{0, static_cast<std::uint32_t>(costs.size())}}, costs, MemoryBudget());
}

PaddedTable padded_sum(const std::vector<std::vector<Cost>>& terms, const PairKeys& opener) {
  static PairKeys owner;
  PaddedTable sum;
  for (const std::vector<Cost>& costs : terms) {
    add_padded(sum, pad(table_of(costs), opener.public_key(), owner, {}), {});
  }
  return sum;
}

TEST(Pads, LetOnlyTheOpenerReadAndOnlyTheSum) {
  constexpr Cost kThird = kLargestCost / 3;
  PairKeys opener;
  PairKeys relay;
  const PaddedTable sum = padded_sum({{1, kForbidden, -kThird, kForbidden},
                                      {2, -5, -kThird, kForbidden},
                                      {-7, -5, -kThird, kForbidden}},
                                     opener);
  const Table opened = costs_in(remove_pads(sum, opener, {}), {});
  EXPECT_EQ(opened.cost(0), -4);
  EXPECT_EQ(opened.cost(1), kForbidden);
  EXPECT_EQ(opened.cost(2), -3 * kThird);
  EXPECT_EQ(opened.cost(3), kForbidden);
  EXPECT_THROW(remove_pads(sum, relay, {}), ProtocolError);
}

TEST(Pads, DoNotTakeASumThatIsTooLargeForAForbiddenOne) {
  PairKeys opener;
  for (const Cost largest : {kLargestCost, -kLargestCost}) {
    const Table raw = remove_pads(padded_sum({{largest}, {largest}}, opener), opener, {});
    EXPECT_THROW(costs_in(raw, {}), Error);
  }
}

// A bit that told of the other terms, or of how many forbid, would be the same in all cells.
TEST(Pads, LeaveOnlyNoiseInAForbiddenCell) {
  constexpr int kCells = 4000;
  constexpr int kTenDeviations = 320;
  const std::vector<Cost> finite(kCells, 4711);
  const std::vector<Cost> forbidden(kCells, kForbidden);
  PairKeys opener;
  for (const std::vector<Cost>& third : {finite, forbidden}) {
    const Table raw = remove_pads(padded_sum({finite, forbidden, third}, opener), opener, {});
    for (int bit = 0; bit < 128; ++bit) {
      const auto ones = std::count_if(raw.cells<SealedCell>(), raw.cells<SealedCell>() + kCells,
                                      [bit](SealedCell cell) { return (cell >> bit & 1) != 0; });
      ASSERT_NEAR(ones, kCells / 2.0, kTenDeviations) << "bit " << bit;
    }
  }
}

TEST(Sealed, NeverSendsTheSamePaddedCellTwiceAcrossRunsAttemptsAndPasses) {
  const Problem problem = graph_problem(random_edges(6, 0.8, 1), 4);
  std::set<SealedCell> seen;
  std::size_t sent = 0;
  SimulationOptions options{.faults = {.restart_agent = 0.03, .most = 2}};
  options.settings.set_sealed(true);
  options.settings.set_host_memory(21'000);
  ASSERT_FALSE(plan_for(problem, options.settings).placement.cuts.empty());
  // The lowest agent relays nothing, so each of its padded cells should be new.
  const Plan plan = plan_for(problem, options.settings);
  const std::string leaf = plan.structure.agents[plan.placement.agent.back()];
  options.on_peer_message = [&](const std::string& from, const std::string&, PeerMessage& message) {
    for (const Table& table : message.tables) {
      if (from != leaf || !table.padded) continue;
      seen.insert(table.cells<SealedCell>(), table.cells<SealedCell>() + table.cell_count());
      sent += table.cell_count();
    }
  };
  std::uint32_t attempts = 0;
  for (int run = 0; run < 2; ++run) {
    const wire::Outcome outcome = simulate(problem, options).outcome;
    EXPECT_TRUE(is_optimal(problem, outcome));
    attempts += outcome.attempts();
  }
  EXPECT_GT(attempts, 2U);
  EXPECT_GT(sent, 0U);
  EXPECT_EQ(seen.size(), sent);
}

}  // namespace
}  // namespace asymdpop
