#include "tools/generators/generators.h"

#include <gmock/gmock.h>

#include <algorithm>
#include <numeric>
#include <set>

#include "common/base/error.h"
#include "common/formats/read.h"
#include "common/formats/write.h"
#include "tools/generators/graph.h"

namespace asymdpop {
namespace {

using testing::ElementsAre;
using testing::Pair;

bool is_simple(const EdgeList& graph) {
  const std::set<EdgeList::Edge> distinct(graph.edges.begin(), graph.edges.end());
  return distinct.size() == graph.edges.size() &&
         std::ranges::all_of(graph.edges, [&](const EdgeList::Edge& edge) {
           return edge.first < edge.second && edge.second < graph.nodes;
         });
}

bool is_connected(const EdgeList& graph) {
  std::set<std::size_t> reached{0};
  for (std::size_t round = 0; round < graph.nodes; ++round) {
    for (const auto& [one, other] : graph.edges) {
      if (reached.contains(one) || reached.contains(other)) reached.insert({one, other});
    }
  }
  return reached.size() == graph.nodes;
}

std::vector<Cost> all_costs(const Problem& problem) {
  std::vector<Cost> costs;
  for (const Function& function : problem.functions) {
    costs.insert(costs.end(), function.costs->units.begin(), function.costs->units.end());
  }
  return costs;
}

std::vector<Problem> one_of_each(std::uint64_t seed, std::size_t agents) {
  return {random_adcop(agents, 3, 0.4, seed),
          asymmetric_maxdcsp(agents, 3, 0.4, 0.5, seed),
          grid_adcop(agents, 1, 3, seed),
          band_adcop(agents, 2, 3, seed),
          clique_adcop(agents, 3, seed),
          scale_free_adcop(agents, 2, 3, seed),
          graph_colouring(agents, 3, 0.4, seed),
          channel_allocation(agents, 4, 0.4, seed),
          meeting_scheduling(agents, agents, 3, seed)};
}

TEST(Graphs, RandomOnesAreConnectedAndHaveTheirDensity) {
  struct Case {
    std::size_t nodes;
    double density;
    std::size_t edges;
  };
  for (const Case& each : {Case{8, 0.25, 7},
                           {24, 0.25, 69},
                           {10, 0.4, 18},
                           {36, 0.7, 441},
                           {8, 1, 28},
                           {9, 0, 8},
                           {1, 1, 0}}) {
    Random random(each.nodes);
    const EdgeList graph = random_graph(each.nodes, each.density, random);
    EXPECT_EQ(graph.edges.size(), each.edges);
    EXPECT_TRUE(is_simple(graph) && is_connected(graph));
  }
}

TEST(Graphs, HaveTheirShapes) {
  EXPECT_THAT(grid_graph(2, 2).edges, ElementsAre(Pair(0, 1), Pair(0, 2), Pair(1, 3), Pair(2, 3)));
  EXPECT_THAT(band_graph(4, 2).edges,
              ElementsAre(Pair(0, 1), Pair(0, 2), Pair(1, 2), Pair(1, 3), Pair(2, 3)));
  Random random(1);
  const EdgeList near = proximity_graph(20, 0.1, random);
  EXPECT_EQ(near.edges.size(), 19);
  EXPECT_TRUE(is_simple(near));
}

TEST(Graphs, ScaleFreeOnesHaveHubs) {
  Random random(1);
  const EdgeList graph = scale_free_graph(2000, 2, random);
  EXPECT_EQ(graph.edges.size(), 3 + 1997 * 2);
  EXPECT_TRUE(is_simple(graph));
  std::vector<int> degrees(graph.nodes);
  for (const auto& [one, other] : graph.edges) {
    ++degrees[one];
    ++degrees[other];
  }
  EXPECT_GT(std::ranges::max(degrees), 50);  // Uniform attachment gives about 20.
}

TEST(Generators, EachEndOfAnEdgeOwnsCostsFrom0To100) {
  const Problem problem = random_adcop(24, 3, 0.25, 1);
  ASSERT_EQ(problem.functions.size(), 2 * 69);
  for (std::size_t i = 0; i < problem.functions.size(); ++i) {
    const Function& function = problem.functions[i];
    EXPECT_EQ(function.owner, problem.variables[function.scope[i % 2]].agent);
  }
  EXPECT_EQ(std::ranges::min(all_costs(problem)), 0);
  EXPECT_EQ(std::ranges::max(all_costs(problem)), 100);
}

TEST(Generators, TightnessIsTheShareOfOnes) {
  const std::vector<Cost> costs = all_costs(asymmetric_maxdcsp(10, 10, 0.4, 0.3, 1));
  ASSERT_EQ(costs.size(), 3600);
  EXPECT_EQ(std::ranges::max(costs), 1);
  EXPECT_NEAR(std::accumulate(costs.begin(), costs.end(), 0.0) / 3600, 0.3, 0.03);
}

TEST(Generators, TheSeedDecidesTheProblem) {
  const auto unnamed = [](Problem problem) {
    problem.name.clear();
    return write_yaml(problem);
  };
  const std::vector<Problem> first = one_of_each(1, 7);
  const std::vector<Problem> again = one_of_each(1, 7);
  const std::vector<Problem> other = one_of_each(2, 7);
  for (std::size_t i = 0; i < first.size(); ++i) {
    EXPECT_EQ(unnamed(first[i]), unnamed(again[i]));
    EXPECT_NE(unnamed(first[i]), unnamed(other[i]));
  }
}

TEST(Generators, TheWrittenFileHasTheSameCosts) {
  for (const std::size_t agents : {1, 2, 7}) {
    for (const Problem& problem : one_of_each(3, agents)) {
      EXPECT_EQ(all_costs(parse_problem(write_yaml(problem), "f")), all_costs(problem))
          << problem.name;
    }
  }
}

TEST(Generators, RefuseWhatCouldNotBeRead) {
  EXPECT_THROW(clique_adcop(100'000, 2, 1), Error);
  EXPECT_THROW(grid_adcop(100'000, 100'000, 2, 1), Error);
  EXPECT_THROW(random_adcop(2, 100'000, 1, 1), Error);
  EXPECT_THROW(meeting_scheduling(1, 100'000, 2, 1), Error);
}

}  // namespace
}  // namespace asymdpop
