#include "tools/generators/generators.h"

#include <algorithm>
#include <cstdlib>

#include "common/base/error.h"
#include "common/base/text.h"
#include "common/input/limits.h"
#include "tools/generators/graph.h"

namespace asymdpop {
namespace {

// All the tables together may be as large as the readers let one be.
void check_tables(std::size_t tables, std::size_t domain) {
  constexpr Limits kLimits;
  const double cells = static_cast<double>(domain) * static_cast<double>(domain);
  const double total = cells * static_cast<double>(tables);
  if (cells <= kLimits.table_cells && total <= kLimits.table_cells) return;
  throw too_large(
      "the tables would have {} cells, over the limit of {}; use fewer agents or a smaller domain",
      format_count(std::max(cells, total)), format_count(kLimits.table_cells));
}

std::shared_ptr<const Domain> counting_domain(std::size_t size) {
  Domain domain;
  while (domain.size() < size) domain.emplace_back(std::int64_t{std::ssize(domain) + 1});
  return std::make_shared<const Domain>(std::move(domain));
}

// Makes a table on two variables, from the cost of each pair of positions.
template <typename Price>
std::shared_ptr<const Costs> square_table(std::size_t domain, const Price& price) {
  Costs costs;
  costs.units.reserve(domain * domain);
  for (std::size_t cell = 0; cell < domain * domain; ++cell) {
    costs.units.push_back(
        price(static_cast<Cost>(cell / domain), static_cast<Cost>(cell % domain)));
  }
  return std::make_shared<const Costs>(std::move(costs));
}

std::shared_ptr<const Costs> clash_table(std::size_t domain, Cost penalty) {
  return square_table(domain, [&](Cost one, Cost other) { return one == other ? penalty : 0; });
}

// Makes an agent and a variable for each node, but no functions yet.
Problem agents_on(const EdgeList& graph, std::size_t domain, std::string_view kind,
                  std::uint64_t seed, std::string_view agent = "a",
                  std::string_view variable = "x") {
  check_tables(2 * graph.edges.size(), domain);
  Problem problem{.name = fmt::format("{} seed {}", kind, seed)};
  const std::shared_ptr<const Domain> values = counting_domain(domain);
  for (std::size_t node = 1; node <= graph.nodes; ++node) {
    problem.variables.push_back(
        {fmt::format("{}{}", variable, node), fmt::format("{}{}", agent, node), values});
  }
  return problem;
}

// Adds a private function for each end of an edge, with the costs that `make_table` gives.
template <typename MakeTable>
void add_sides(Problem& problem, const EdgeList::Edge& edge, const MakeTable& make_table) {
  for (const auto& [own, other] : {edge, EdgeList::Edge(edge.second, edge.first)}) {
    const std::string& owner = problem.variables[own].agent;
    problem.functions.push_back({fmt::format("{}_with_{}", owner, problem.variables[other].agent),
                                 owner,
                                 {edge.first, edge.second},
                                 make_table()});
  }
}

template <typename Draw>
Problem with_drawn_sides(Problem problem, const EdgeList& graph, const Draw& draw) {
  const std::size_t domain = problem.variables[0].domain->size();
  for (const EdgeList::Edge& edge : graph.edges) {
    add_sides(problem, edge,
              [&] { return square_table(domain, [&](Cost, Cost) { return draw(); }); });
  }
  return problem;
}

Problem uniform_adcop(const EdgeList& graph, std::size_t domain, std::string_view kind,
                      std::uint64_t seed, Random random) {
  return with_drawn_sides(agents_on(graph, domain, kind, seed), graph,
                          [&] { return random.between(0, 100); });
}

// Returns the meetings that each person attends. The first attendee of each hosts it.
std::vector<std::vector<std::size_t>> add_meetings(Problem& problem, std::size_t people,
                                                   std::size_t meetings, std::size_t slots,
                                                   Random& random) {
  const std::shared_ptr<const Domain> values = counting_domain(slots);
  std::vector<std::vector<std::size_t>> calendars(people);
  for (std::size_t meeting = 0; meeting < meetings; ++meeting) {
    const std::size_t host = meeting % people;
    problem.variables.push_back(
        {fmt::format("meeting{}", meeting + 1), fmt::format("person{}", host + 1), values});
    calendars[host].push_back(meeting);
    for (std::size_t guests = std::min<std::size_t>(random.between(1, 2), people - 1);
         guests > 0;) {
      std::vector<std::size_t>& calendar = calendars[random.below(people)];
      if (!calendar.empty() && calendar.back() == meeting) continue;
      calendar.push_back(meeting);
      --guests;
    }
  }
  return calendars;
}

void add_calendar(Problem& problem, const std::string& person,
                  const std::vector<std::size_t>& meetings,
                  const std::shared_ptr<const Costs>& preferences,
                  const std::shared_ptr<const Costs>& clash) {
  for (std::size_t i = 0; i < meetings.size(); ++i) {
    const std::string& name = problem.variables[meetings[i]].name;
    problem.functions.push_back(
        {fmt::format("{}_at_{}", person, name), person, {meetings[i]}, preferences});
    for (std::size_t j = 0; j < i; ++j) {
      const std::string& other = problem.variables[meetings[j]].name;
      problem.functions.push_back(
          {fmt::format("{}_at_{}_and_{}", person, other, name),
           person,
           {meetings[j], meetings[i]},
           clash,
           fmt::format("{} if {} == {} else 0", clash->units[0], other, name)});
    }
  }
}

}  // namespace

Problem random_adcop(std::size_t agents, std::size_t domain, double density, std::uint64_t seed) {
  Random random(seed);
  const EdgeList graph = random_graph(agents, density, random);
  return uniform_adcop(graph, domain, "random", seed, random);
}

Problem grid_adcop(std::size_t rows, std::size_t columns, std::size_t domain, std::uint64_t seed) {
  return uniform_adcop(grid_graph(rows, columns), domain, "grid", seed, Random(seed));
}

Problem band_adcop(std::size_t agents, std::size_t width, std::size_t domain, std::uint64_t seed) {
  return uniform_adcop(band_graph(agents, width), domain, "band", seed, Random(seed));
}

Problem clique_adcop(std::size_t agents, std::size_t domain, std::uint64_t seed) {
  return uniform_adcop(band_graph(agents, agents), domain, "clique", seed, Random(seed));
}

Problem scale_free_adcop(std::size_t agents, std::size_t links, std::size_t domain,
                         std::uint64_t seed) {
  Random random(seed);
  const EdgeList graph = scale_free_graph(agents, links, random);
  return uniform_adcop(graph, domain, "scale-free", seed, random);
}

Problem asymmetric_maxdcsp(std::size_t agents, std::size_t domain, double density, double tightness,
                           std::uint64_t seed) {
  Random random(seed);
  const EdgeList graph = random_graph(agents, density, random);
  return with_drawn_sides(agents_on(graph, domain, "maxdcsp", seed), graph,
                          [&] { return random.chance(tightness) ? 1 : 0; });
}

Problem graph_colouring(std::size_t agents, std::size_t colours, double density,
                        std::uint64_t seed) {
  Random random(seed);
  const EdgeList graph = random_graph(agents, density, random);
  Problem problem = agents_on(graph, colours, "colouring", seed);
  const std::shared_ptr<const Costs> clash = clash_table(colours, 1);
  for (const auto& [one, other] : graph.edges) {
    const std::string& first = problem.variables[one].name;
    const std::string& second = problem.variables[other].name;
    problem.functions.push_back({fmt::format("{}_unlike_{}", first, second),
                                 std::nullopt,
                                 {one, other},
                                 clash,
                                 fmt::format("1 if {} == {} else 0", first, second)});
  }
  return problem;
}

Problem channel_allocation(std::size_t agents, std::size_t channels, double density,
                           std::uint64_t seed) {
  Random random(seed);
  const EdgeList graph = proximity_graph(agents, density, random);
  Problem problem = agents_on(graph, channels, "channels", seed, "site", "channel");
  for (std::size_t rank = 0; rank < graph.edges.size(); ++rank) {
    const auto closeness = static_cast<Cost>(5 - 5 * rank / graph.edges.size());
    add_sides(problem, graph.edges[rank], [&] {
      const Cost harm = closeness * random.between(1, 5);
      return square_table(channels, [&](Cost one, Cost other) {
        return harm * std::max<Cost>(0, 3 - std::abs(one - other));
      });
    });
  }
  return problem;
}

Problem meeting_scheduling(std::size_t people, std::size_t meetings, std::size_t slots,
                           std::uint64_t seed) {
  Random random(seed);
  check_tables(people, slots);
  Problem problem{.name = fmt::format("meetings seed {}", seed)};
  const auto calendars = add_meetings(problem, people, meetings, slots, random);
  std::size_t tables = 0;
  for (const auto& calendar : calendars) tables += calendar.size() * (calendar.size() + 1) / 2;
  check_edges(tables);
  check_tables(tables, slots);

  const std::shared_ptr<const Costs> clash = clash_table(slots, 100);
  for (std::size_t person = 0; person < people; ++person) {
    Costs preferences;
    while (preferences.units.size() < slots) preferences.units.push_back(random.between(0, 10));
    add_calendar(problem, fmt::format("person{}", person + 1), calendars[person],
                 std::make_shared<const Costs>(std::move(preferences)), clash);
  }
  return problem;
}

}  // namespace asymdpop
