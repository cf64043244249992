#include "tests/support/graph_problem.h"

#include "agent/registry/registry.h"
#include "cluster/planning/whole_problem.h"
#include "common/base/random.h"
#include "common/problem/declaration.h"
#include "common/problem/share.h"

namespace asymdpop {

Problem graph_problem(const Edges& edges, int domain_size, std::uint64_t seed, Cost largest_cost) {
  Random random(seed);
  Domain values;
  for (std::int64_t value = 0; value < domain_size; ++value) values.emplace_back(value);
  const auto domain = std::make_shared<const Domain>(values);
  Problem problem{.name = fmt::format("graph {}", seed)};
  const auto add_side = [&](std::size_t own, std::size_t other) {
    for (std::size_t next = problem.variables.size() + 1; next <= own; ++next) {
      problem.variables.push_back({fmt::format("x{}", next), fmt::format("a{}", next), domain});
    }
    Costs costs{.units = std::vector<Cost>(values.size() * values.size())};
    for (Cost& cost : costs.units) cost = random.between(0, largest_cost);
    problem.functions.push_back({fmt::format("f{}_{}", own, other),
                                 fmt::format("a{}", own),
                                 {own - 1, other - 1},
                                 std::make_shared<const Costs>(costs)});
  };
  for (const auto& [one, other] : edges) {
    add_side(one, other);
    add_side(other, one);
  }
  return problem;
}

Edges random_edges(int agents, double density, std::uint64_t seed) {
  Random random(seed);
  Edges edges;
  for (int agent = 2; agent <= agents; ++agent) {
    const std::int64_t in_tree = random.between(1, agent - 1);
    for (int other = 1; other < agent; ++other) {
      if (other == in_tree || random.chance(density)) edges.emplace_back(other, agent);
    }
  }
  return edges;
}

Plan plan_for(const Problem& problem, const wire::Settings& settings) {
  const std::vector<Member> members = members_of(problem, std::uint64_t{4} << 30);
  const std::atomic<bool> cancelled = false;
  return make_plan({members, settings, find_algorithm(settings).traits}, cancelled);
}

}  // namespace asymdpop
