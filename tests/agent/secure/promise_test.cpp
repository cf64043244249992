// A right answer says nothing about secrecy. These are the checks of docs/secure.md#the-promise.

#include <gmock/gmock.h>

#include <set>

#include "common/base/random.h"
#include "common/circuit/circuit.h"
#include "tests/agent/secure/views.h"
#include "tests/support/checked_run.h"
#include "tests/support/graph_problem.h"

namespace asymdpop {
namespace {

using sharing::Key;

// The secrets of a problem that always has the same shape.
struct Secrets {
  std::uint64_t seed = 0;
  std::size_t answer = 0;  // Each variable has this value in the only optimum, which costs `total`.
  Cost total = 0;
  Cost range = 4000;  // Each function's costs are within this of its least.
  double forbidden_share = 0;
};

// It has a shared function, a running total of a2's, and values of different lengths. The agent a4
// is no member. The functions that `kept_by` holds are the same for all secrets.
Problem problem_with(const Secrets& secrets, const std::string& kept_by = "") {
  Problem problem = graph_problem({{1, 2}, {2, 3}, {1, 3}, {3, 4}}, 3);
  problem.functions.front().owner.reset();
  Random random(secrets.seed);
  Cost offsets_left = secrets.total;
  Costs* last = nullptr;
  for (Function& function : problem.functions) {
    const bool is_kept =
        function.owner ? function.owner == kept_by : kept_by == "a1" || kept_by == "a2";
    const auto costs = std::make_shared<Costs>(Costs{0, std::vector<Cost>(9, 1)});
    function.costs = costs;
    costs->units[4 * secrets.answer] = 0;
    if (is_kept) continue;
    const Cost offset = random.between(-7'000'000'000'000, 7'000'000'000'000);
    for (Cost& cost : costs->units) {
      const bool forbids = cost != 0 && random.chance(secrets.forbidden_share);
      cost =
          forbids ? kForbidden : offset + cost * random.between(secrets.range / 2, secrets.range);
    }
    offsets_left -= offset;
    last = costs.get();
  }
  for (Cost& cost : last->units) cost = add_costs(cost, offsets_left);

  problem.variables.push_back({"(a2 total 1)", "a2", problem.variables[1].domain, true});
  const std::size_t weight = kept_by == "a2" ? 0 : secrets.seed;
  std::vector<Cost> step(9, kForbidden);
  for (std::size_t value = 0; value < 3; ++value) step[3 * value + (value + weight) % 3] = 0;
  add_function(problem, "a2", {1, 4}, step);
  const auto words =
      std::make_shared<const Domain>(Domain{"stay", "leave_now", std::string(200, 'z')});
  problem.variables[0].domain = problem.variables[3].domain = words;
  return problem;
}

SimulationOptions options_for(bool reveal_own) {
  SimulationOptions options = secure_options(kCommittee);
  options.settings.set_reveal_own(reveal_own);
  return options;
}

TEST(Promise, TheSameShapeGivesTheSameTraffic) {
  for (const bool reveal_own : {false, true}) {
    const SimulationOptions options = options_for(reveal_own);
    const auto usual = traffic_of(problem_with({}), options);
    for (std::uint64_t seed = 1; seed < 10; ++seed) {
      const Secrets secrets{seed, seed % 3, Cost{1} << 6 * seed, 4000, seed % 2 == 0 ? 0 : 0.4};
      EXPECT_EQ(traffic_of(problem_with(secrets), options), usual);
    }
    Problem wider = problem_with({});
    add_function(wider, "a1", {}, {0});
    EXPECT_NE(traffic_of(wider, options), usual);
  }
}

TEST(Promise, NoByteThatAPartyGetsDependsOnWhatItMayNotLearn) {
  for (const bool reveal_own : {false, true}) {
    for (const std::string& party :
         std::vector<std::string>{kCoordinator, "a1", "a2", "a3", "a4"}) {
      const auto portrait = [&](const Secrets& secrets) {
        return portrait_for(party, problem_with(secrets, party), options_for(reveal_own));
      };
      const bool learns_values = party != kCoordinator || !reveal_own;
      const bool learns_total = party == kCoordinator && !reveal_own;
      const Portrait usual = portrait({});
      EXPECT_TRUE(usual == portrait({.seed = 1,
                                     .answer = learns_values ? 0U : 1U,
                                     .total = learns_total ? 0 : 12345,
                                     .forbidden_share = 0.3}))
          << party;
      // So the portrait does show what the party learns. A member's own part is in no message.
      const bool gets_values = !reveal_own || party == "a4";
      EXPECT_EQ(usual != portrait({.answer = 2}), gets_values) << party;
      EXPECT_EQ(usual != portrait({.total = 1}), learns_total) << party;
    }
  }
}

TEST(Promise, ANonMemberLearnsNeitherTheWidthNorTheMembersWork) {
  Problem other = problem_with({.seed = 1, .range = Cost{1} << 50}, "a4");
  add_function(other, "a1", {0, 1}, std::vector<Cost>(9, 0));
  EXPECT_TRUE(portrait_for("a4", problem_with({}, "a4"), options_for(false)) ==
              portrait_for("a4", other, options_for(false)));
}

// Returns what a4 hears from the coordinator, if the members have memory for narrow words only.
std::vector<std::string> outsiders_news(Cost range) {
  Problem problem = graph_problem({{1, 2}, {2, 3}, {1, 3}, {3, 4}}, 40);
  add_function(problem, "a1", {0}, std::vector<Cost>(40, 0));
  std::const_pointer_cast<Costs>(problem.functions.back().costs)->units[0] = range;
  SimulationOptions options = options_for(false);
  const Plan plan = plan_for(problem, options.settings);
  options.memory_limit = static_cast<std::uint64_t>(plan.peak_memory_bytes()) + 100'000;
  std::vector<std::string> news;
  options.on_to_agent = [&](const std::string& to, wire::ToAgent& message) {
    if (to == "a4") news.push_back(message.SerializeAsString());
  };
  EXPECT_THAT(simulate(problem, options).outcome.error(), testing::HasSubstr("tables need"));
  return news;
}

TEST(Promise, ANonMemberGetsNoNewPlanAndNoFigureIfTheWordsAreTooWide) {
  const std::vector<std::string> news = outsiders_news(Cost{1} << 30);
  EXPECT_EQ(news.size(), 3);  // These are the seed, the start and the finish.
  EXPECT_EQ(news, outsiders_news(Cost{1} << 60));
}

TEST(Promise, WithRevealOwnEachAgentGetsOnlyTheVariablesOfItsFile) {
  SimulationOptions options = secure_options(kCommittee);
  options.settings.set_reveal_own(true);
  std::map<std::string, std::set<int>> parts;
  options.on_peer_message = [&](const std::string&, const std::string& to, PeerMessage& message) {
    wire::Answer answer;
    if (message.head.type() != secure::kAnswer) return;
    ASSERT_TRUE(answer.ParseFromString(message.head.body()));
    parts[to].insert(answer.parts_size());
  };
  const Simulation run = simulate(problem_with({.total = 5}), options);
  EXPECT_EQ(run.outcome.status(), wire::OPTIMAL);
  EXPECT_EQ(run.outcome.cost(), 0);
  EXPECT_EQ(run.outcome.assignment_size(), 0);
  const std::map<std::string, std::set<int>> variables{
      {"a1", {3}}, {"a2", {3}}, {"a3", {4}}, {"a4", {2}}};
  EXPECT_EQ(parts, variables);
  EXPECT_EQ(run.finishes.back().assignment_size(), 2);
}

// All else is noise but two digests of the public facts, a neighbour's key, and the two openings.
void expect_members_views_to_be_noise(const Problem& problem, std::size_t least_bytes) {
  for (const std::string& member : kCommittee) {
    const Portrait portrait = portrait_for(member, problem, options_for(false));
    EXPECT_GT(portrait.noise_bytes, least_bytes) << member;
    EXPECT_THAT(portrait.sizes_of_other_pieces, testing::UnorderedElementsAre(32, 32, 32, 8, 8));
    EXPECT_EQ(portrait.related_noise_bytes, 0) << member;
  }
}

TEST(Promise, AMembersViewIsNoiseAtEachWidth) {
  std::set<std::map<std::string, std::vector<std::size_t>>> traffics;
  for (const Cost range : {Cost{40}, Cost{4000}, Cost{1} << 20, Cost{1} << 30, Cost{1} << 50}) {
    const Problem problem = problem_with({.range = range, .forbidden_share = 0.2});
    expect_members_views_to_be_noise(problem, 3000);
    traffics.insert(traffic_of(problem, options_for(false)));
  }
  EXPECT_EQ(traffics.size(), kWordWidths.size());
}

TEST(Promise, AMembersViewIsNoiseWithSeveralChunksAndTheRipple) {
  const Circuit circuit = make_circuit({{41, 41, 41}, {{0, 1}, {1, 2}, {0, 2}}}).value();
  const Circuit::Step& step = circuit.steps.front();
  ASSERT_LT(step.chunk_cells, step.cells);
  ASSERT_EQ(circuit.tournament(step, circuit.waves.front(), {}).carry_for(step.values / 2),
            sharing::Carry::ripple);
  expect_members_views_to_be_noise(graph_problem({{1, 2}, {2, 3}, {1, 3}}, 41, 1, 9), 100'000);
}

TEST(Promise, FailsWithoutTheShareOfZero) {
  for (const std::string& member : kCommittee) {
    EXPECT_GT(portrait_for(member, problem_with({}), options_for(false), Flaw::no_share_of_zero)
                  .sizes_of_other_pieces.size(),
              10);
  }
}

TEST(Promise, FailsIfAStreamPositionIsUsedTwice) {
  for (const std::string& member : kCommittee) {
    EXPECT_GT(portrait_for(member, problem_with({}), options_for(false), Flaw::positions_used_twice)
                  .related_noise_bytes,
              0);
  }
}

// The members and a4 each add a load to a capacity of a2's, which holds at the answer. The load of
// `kept_by` is the same for all secrets.
Problem limited_problem(const Secrets& secrets, const std::string& kept_by = "") {
  Problem problem = problem_with(secrets, kept_by);
  problem.functions.pop_back();
  problem.variables.pop_back();
  const auto limit = std::make_shared<const Limit>(Limit{"power", true});
  Random random(secrets.seed);
  const auto add_term = [&](const std::string& owner, std::vector<std::size_t> scope,
                            std::vector<Cost> units) {
    add_function(problem, owner, std::move(scope), std::move(units));
    problem.functions.back().term_of = limit;
  };
  for (std::size_t variable = 0; variable < 4; ++variable) {
    const std::string& owner = problem.variables[variable].agent;
    std::vector<Cost> loads(3,
                            owner == kept_by ? 1 : random.between(1, Cost{1} << 3 * secrets.seed));
    loads[secrets.answer] = 0;
    add_term(owner, {variable}, loads);
  }
  add_term("a2", {}, {kept_by == "a2" ? -1 : -random.between(1, Cost{1} << 3 * secrets.seed)});
  return problem;
}

// With a limit, --search gives an exact run or, if the population is set, a search.
class PromiseOfLimits : public testing::TestWithParam<std::uint32_t> {
 protected:
  static bool searches() { return GetParam() > 0; }
  static SimulationOptions options(bool reveal_own = false) {
    SimulationOptions made = search_options(GetParam(), 0.2, kCommittee);
    made.settings.set_reveal_own(reveal_own);
    return made;
  }
};

INSTANTIATE_TEST_SUITE_P(ExactAndSearch, PromiseOfLimits, testing::Values(0, 8));

TEST_P(PromiseOfLimits, OtherCostsWeightsAndCapacitiesGiveTheSameTraffic) {
  for (const bool reveal_own : {false, true}) {
    const auto usual = traffic_of(limited_problem({}), options(reveal_own));
    for (std::uint64_t seed = 1; seed < 10; ++seed) {
      const Cost range = searches() ? Cost{1} << 6 * seed : 4000;  // A search has one width.
      const Secrets secrets{seed, seed % 3, Cost{1} << 6 * seed, range, seed % 2 == 0 ? 0 : 0.1};
      EXPECT_EQ(traffic_of(limited_problem(secrets), options(reveal_own)), usual);
    }
    Problem wider = limited_problem({});
    add_function(wider, "a1", {}, {0});
    EXPECT_NE(traffic_of(wider, options(reveal_own)), usual);
  }
}

TEST_P(PromiseOfLimits, NoByteThatAPartyGetsDependsOnWhatItMayNotLearn) {
  for (const std::string& party : std::vector<std::string>{kCoordinator, "a1", "a2", "a3", "a4"}) {
    const auto portrait = [&](const Secrets& secrets) {
      return portrait_for(party, limited_problem(secrets, party), options());
    };
    const Portrait usual = portrait({});
    EXPECT_TRUE(usual == portrait({.seed = 5,
                                   .total = party == kCoordinator ? 0 : 12345,
                                   .range = searches() ? Cost{1} << 40 : 4000,
                                   .forbidden_share = 0.1}))
        << party;
    EXPECT_FALSE(usual == portrait({.answer = 2})) << party;
  }
}

TEST_P(PromiseOfLimits, AMembersViewIsNoise) {
  std::multiset<std::size_t> public_sizes{32, 32, 32, 8, 8};
  // Both neighbours also time the round trip, and propose a size.
  for (int count = 0; searches() && count < 2 * 16; ++count) public_sizes.insert(1);
  if (searches()) public_sizes.insert({sizeof(SearchSize), sizeof(SearchSize)});
  Problem problem = limited_problem({.seed = 1});
  add_function(problem, "a4", {0, 1, 2, 3}, std::vector<Cost>(81, 1));
  add_function(problem, "a4", {0, 3}, std::vector<Cost>(9, 1));
  problem.functions.back().term_of =
      std::make_shared<const Limit>(Limit{.name = "fee", .is_priced = true});
  for (const std::string& member : kCommittee) {
    const Portrait portrait = portrait_for(member, problem, options());
    EXPECT_THAT(portrait.sizes_of_other_pieces, testing::UnorderedElementsAreArray(public_sizes));
    EXPECT_GT(portrait.noise_bytes, 5000) << member;
    EXPECT_EQ(portrait.related_noise_bytes, 0) << member;
  }
  EXPECT_GT(
      portrait_for("a1", problem, options(), Flaw::no_share_of_zero).sizes_of_other_pieces.size(),
      public_sizes.size() + 10);
}

TEST(Promise, DoesNotHoldAgainstTwoMembersTogether) {
  Problem problem = graph_problem({{1, 2}, {2, 3}}, 3);
  const std::vector<Cost> secret{0, 731'942, 17};
  add_function(problem, "outsider", {1}, secret);
  wire::Input first_members;
  std::string second_members;
  SimulationOptions options = secure_options(kCommittee);
  options.on_peer_message = [&](const std::string& from, const std::string& to,
                                PeerMessage& message) {
    if (from != "outsider") return;
    if (to == "a1") first_members.ParseFromString(message.head.body());
    if (to == "a2" && message.head.type() == secure::kShares) second_members = message.head.body();
  };
  simulate(problem, options);

  std::vector<std::string> parts{second_members};
  for (const std::string& bytes : first_members.keys()) {
    Key key;
    std::memcpy(key.data(), bytes.data(), key.size());
    const auto part =
        sharing::Stream(key, sharing::Randomness::of_system()).draw<char>(parts[0].size());
    parts.emplace_back(part.begin(), part.end());
  }
  std::vector<Cost> costs;
  for (std::size_t at = 2 * sizeof(sharing::Wide); at < parts[0].size();
       at += kCellForElimination.bytes()) {
    std::uint64_t sum = 0;
    for (const std::string& part : parts) {
      std::uint64_t word = 0;
      std::memcpy(&word, &part[at], sizeof word);
      sum += word;
    }
    costs.push_back(static_cast<Cost>(sum));
  }
  EXPECT_EQ(costs, secret);
}

}  // namespace
}  // namespace asymdpop
