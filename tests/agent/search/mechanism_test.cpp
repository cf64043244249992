#include <gmock/gmock.h>

#include <algorithm>
#include <map>

#include "agent/registry/registry.h"
#include "common/formats/read.h"
#include "coordinator/core/outcome.h"
#include "proto/asympt_fb.pb.h"
#include "tests/support/checked_run.h"
#include "tools/generators/generators.h"

namespace asymdpop {
namespace {

// A run from the root x1 whose answer has been checked, with its messages by type.
struct Trace {
  Trace(const Problem& problem, const std::string& algorithm, std::uint32_t kp = 3) {
    SimulationOptions options{.measures_disclosure = true};
    options.settings.set_algorithm(algorithm);
    options.settings.set_kp(kp);
    options.settings.set_tree_by_degree(true);
    options.settings.set_root("x1");
    const std::vector<MessageType>& types = find_algorithm(algorithm).message_types;
    options.on_peer_message = [&](const std::string&, const std::string&, PeerMessage& message) {
      if (message.head.type() == 0) return;
      const auto type = std::ranges::find(types, message.head.type(), &MessageType::number);
      by_type[type->name].push_back(message.head);
      in_order.emplace_back(type->name, message.head);
    };
    options.on_to_agent = [this](const std::string&, wire::ToAgent& message) {
      nodes += message.seed().nodes_size();
    };
    const Simulation run = simulate(problem, options);
    EXPECT_TRUE(is_optimal(problem, run.outcome));
    counters = total_counters(run.outcome);
    entropy_loss = run.entropy_loss;
  }

  std::size_t count(std::string_view type) { return by_type[type].size(); }

  std::map<std::string_view, std::vector<wire::PeerHeader>> by_type;
  std::vector<std::pair<std::string_view, wire::PeerHeader>> in_order;
  std::size_t nodes = 0;
  wire::Counters counters;
  double entropy_loss = 0;
};

void set_costs(Function& function, std::vector<Cost> units) {
  function.costs = std::make_shared<Costs>(Costs{.units = std::move(units)});
}

// A clique in which x1 pays 5 for its first value, and the last agent pays 100 for x1's others.
Problem late_surprise() {
  Problem problem = clique_adcop(7, 3, 1);
  for (Function& function : problem.functions) {
    set_costs(function, std::vector<Cost>(9));
    if (function.owner != "a7" || std::ranges::count(function.scope, 0) == 0) continue;
    function.scope = {0, 6};
    set_costs(function, {0, 0, 0, 100, 100, 100, 100, 100, 100});
  }
  set_costs(problem.functions.emplace_back(Function{.name = "own", .owner = "a1", .scope = {0}}),
            {5, 0, 0});
  return problem;
}

std::size_t cpas_with_a_hopeless_root(const std::string& algorithm) {
  return std::ranges::count_if(Trace(late_surprise(), algorithm).by_type["CPA"],
                               [](const auto& cpa) { return cpa.assigned_values(0) != 0; });
}

TEST(ForwardBounds, PruneValuesThatSyncAbbVisits) {
  EXPECT_EQ(cpas_with_a_hopeless_root("syncabb"), 2U * (1 + 3 + 9 + 27 + 81 + 243));
  // Its CPA runs on until the last agent's estimate arrives.
  EXPECT_LT(cpas_with_a_hopeless_root("atwb"), 40U);
  EXPECT_EQ(cpas_with_a_hopeless_root("asympt-fb"), 0U);
}

TEST(SyncAbb, OneTokenGoesBackThroughEveryEarlierNodeBeforeItGoesOn) {
  Trace trace(random_adcop(6, 3, 0.6, 1), "syncabb");
  Rank holder = 0;
  for (const auto& [type, head] : trace.in_order) {
    if (type == "READY" || type == "NEW_SOLUTION" || type == "TERMINATE") continue;
    ASSERT_EQ(head.from(), holder);
    holder = head.to();
    ASSERT_TRUE(type != "CPA_BACK" || head.to() + 1 == head.from());
    ASSERT_TRUE(type != "CPA" || head.from() == 0);
  }
  EXPECT_GT(trace.count("CPA_BACK"), 0U);
  // Some CPAs are cut off on their way back.
  EXPECT_THAT(trace.by_type["PRUNED"],
              testing::Contains(testing::Property(&wire::PeerHeader::from, testing::Gt(0U))));
}

TEST(Atwb, BoundsInBothDirectionsAndLeavesStaleCopiesUnanswered) {
  Trace trace(random_adcop(7, 3, 0.6, 1), "atwb");
  const auto from_earlier = std::ranges::count_if(
      trace.by_type["ESTIMATE"], [](const auto& head) { return head.from() < head.to(); });
  EXPECT_GT(from_earlier, 0);
  EXPECT_LT(static_cast<std::size_t>(from_earlier), trace.count("ESTIMATE"));
  EXPECT_LT(trace.count("ESTIMATE"), trace.count("BOUND_CPA") * 95 / 100);
}

// The leaves of a star do not multiply each other's work.
TEST(TreeSearch, SearchesBranchesIndependently) {
  Problem star = clique_adcop(9, 3, 1);
  std::erase_if(star.functions,
                [](const Function& one) { return std::ranges::count(one.scope, 0) == 0; });
  for (const char* algorithm : {"asympt-fb", "pt-isabb"}) {
    EXPECT_THAT(Trace(star, algorithm).count("CPA"),
                testing::AllOf(testing::Ge(8U), testing::Le(8U * 3)));
  }
  EXPECT_GT(Trace(star, "syncabb").count("CPA"), 200U);
}

TEST(AsymPtFb, ABranchsUpperBoundShrinksWhileItIsSearched) {
  std::size_t reductions = 0;
  for (std::uint64_t seed = 0; seed < 5; ++seed) {
    std::map<Rank, std::uint64_t> bounds;
    for (const auto& [type, head] : Trace(random_adcop(9, 3, 0.3, seed), "asympt-fb").in_order) {
      wire::PtFbCpa cpa;
      wire::PtFbReduce reduce;
      if (type == "CPA" && cpa.ParseFromString(head.body())) bounds[head.to()] = cpa.upper_bound();
      if (type != "REDUCE_UB" || !reduce.ParseFromString(head.body())) continue;
      ASSERT_LT(reduce.upper_bound(), bounds.at(head.to()));
      bounds[head.to()] = reduce.upper_bound();
      ++reductions;
    }
  }
  EXPECT_GT(reductions, 10U);
}

TEST(PtIsabb, SearchShrinksAsTheDimensionLimitGrows) {
  std::size_t cpas_before = SIZE_MAX;
  for (const int limit : {2, 4, 6}) {
    std::size_t cpas = 0;
    int widest = 0;
    for (std::uint64_t seed = 0; seed < 4; ++seed) {
      Trace trace(random_adcop(8, 3, 0.8, seed), "pt-isabb", limit);
      cpas += trace.count("CPA");
      for (const wire::PeerHeader& util : trace.by_type["UTIL"]) {
        widest = std::max(widest, util.tables(0).variables_size());
      }
    }
    EXPECT_EQ(widest, limit);
    EXPECT_LT(cpas, cpas_before) << limit;
    cpas_before = cpas;
  }
}

TEST(Dpop, HandsOneSideOfEachEdgeDownAndSoDisclosesHalf) {
  Trace trace(clique_adcop(5, 3, 1), "dpop");
  EXPECT_EQ(trace.count("FUNCTIONS"), 10U);
  for (const auto& head : trace.by_type["FUNCTIONS"]) EXPECT_LT(head.from(), head.to());
  EXPECT_EQ(trace.count("UTIL"), 4U);
  for (const wire::PeerHeader& util : trace.by_type["UTIL"]) {
    ASSERT_EQ(util.tables_size(), 1);
    EXPECT_THAT(util.tables(0).variables(), testing::Each(testing::Lt(util.from())));
  }
  EXPECT_DOUBLE_EQ(trace.entropy_loss, 0.5);
}

TEST(PeavDpop, PaysWithWiderTablesForAMirrorOfEachNeighbour) {
  const Problem clique = clique_adcop(5, 3, 1);
  Trace mirrored(clique, "peav-dpop");
  EXPECT_EQ(mirrored.nodes, 5U + 5 * 4);
  EXPECT_THAT(mirrored.by_type, testing::ElementsAre(testing::Key("UTIL"), testing::Key("VALUE")));
  EXPECT_GT(mirrored.counters.max_table_dims(), Trace(clique, "dpop").counters.max_table_dims());
}

// Both sides are least at the first values, so no search looks at another entry of x1's side.
Problem two_agents() {
  return parse_problem(R"(
name: two agents
objective: min
domains: {bit: {values: [0, 1]}}
variables: {x1: {domain: bit, agent: a1}, x2: {domain: bit, agent: a2}}
constraints:
  upper: {owner: a1, variables: [x1, x2], costs: [[1, 2], [3, 4]]}
  lower: {owner: a2, variables: [x1, x2], costs: [[5, 6], [7, 8]]}
)",
                       "two agents");
}

TEST(Meters, CountTheChecksAndTheEntriesThatLeave) {
  // x2 checks its first value, x1 its side of that, and x2 its second value.
  EXPECT_EQ(Trace(two_agents(), "syncabb").counters.nclo(), 3U);
  EXPECT_DOUBLE_EQ(Trace(two_agents(), "syncabb").entropy_loss, 2.0 / 8);
  EXPECT_DOUBLE_EQ(Trace(two_agents(), "asympt-fb").entropy_loss, 2.0 / 8);
  // All of x2's side goes up as a table.
  EXPECT_DOUBLE_EQ(Trace(two_agents(), "pt-isabb").entropy_loss, 5.0 / 8);
}

}  // namespace
}  // namespace asymdpop
