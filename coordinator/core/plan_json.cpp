#include "coordinator/core/plan_json.h"

#include <cmath>
#include <nlohmann/json.hpp>

#include "coordinator/planner/pruning/caps.h"

namespace asymdpop {
namespace {

// Returns a whole number where one can hold the figure.
Json count(double figure) {
  return figure < 0x1p63 ? Json(static_cast<std::uint64_t>(std::round(figure))) : Json(figure);
}

Json limit(std::uint32_t parameter) { return parameter == kAll ? Json("all") : Json(parameter); }

Json tree_json(const Plan& plan) {
  const PseudoTree& tree = plan.placement.tree;
  const auto name = [&](Rank rank) {
    return rank == kNowhere ? Json() : Json(plan.structure.variables[tree.variable[rank]].name);
  };
  Json nodes = Json::array();
  for (Rank node = 0; node < tree.size(); ++node) {
    const Structure::Variable& variable = plan.structure.variables[tree.variable[node]];
    Json above = Json::array();
    for (const Rank rank : pseudo_parents(plan.graph, tree, node)) above.push_back(name(rank));
    nodes.push_back({{"variable", variable.name},
                     {"agent", plan.structure.agents[variable.agent]},
                     {"parent", name(tree.parent[node])},
                     {"pseudo_parents", above},
                     {"site", name(plan.algorithm().schedule != nullptr || plan.buckets
                                       ? plan.placement.facts.site[node]
                                       : kNowhere)},
                     {"cut", plan.placement.facts.is_cut(node)},
                     {"hidden", variable.hidden}});
  }
  return nodes;
}

}  // namespace

Json to_json(const Plan& plan) {
  const Forecast& forecast = plan.forecast;
  const auto predicted = [&plan](Json figure) {
    return plan.algorithm().has_forecast ? std::move(figure) : Json();
  };
  const std::optional<SearchSize> search = plan.committee ? plan.committee->search : std::nullopt;
  const auto of_tables = [&](Json figure) {
    return search ? Json() : predicted(std::move(figure));
  };
  const auto foreseen = [&plan](std::size_t functions) {
    return plan.algorithm().has_foreseeable_exposure ? Json(functions) : Json();
  };
  Json agents = Json::array();
  for (std::size_t index = 0; index < forecast.agents.size(); ++index) {
    const Forecast::Agent& agent = forecast.agents[index];
    agents.push_back({{"name", plan.structure.agents[index]},
                      {"cells_visited", of_tables(count(agent.cells_visited))},
                      {"bytes", predicted(count(agent.bytes_sent))},
                      {"peak_table_bytes", of_tables(count(agent.peak_table_bytes))},
                      {"peak_memory_bytes", predicted(count(plan.peak_memory_bytes(index)))}});
  }
  return {{"algorithm", plan.algorithm().name},
          {"kp", limit(plan.strategy.kp)},
          {"ke", limit(plan.strategy.ke)},
          {"sealed", plan.algorithm().privacy == Privacy::sealed},
          {"secure", plan.committee.has_value()},
          {"committee", plan.committee ? Json(plan.committee_names()) : Json()},
          {"reveal", plan.committee && plan.committee->reveal_own ? "own" : "all"},
          {"search",
           search ? Json{{"population", search->population}, {"sweeps", search->sweeps}} : Json()},
          {"rounds", plan.committee ? count(plan.committee->rounds) : Json()},
          {"max_table_dims", of_tables(forecast.max_table_dims)},
          {"max_table_cells", of_tables(count(forecast.max_table_cells))},
          {"cells_visited", of_tables(count(forecast.cells_visited))},
          {"messages", predicted(count(forecast.messages))},
          {"bytes", predicted(count(forecast.bytes))},
          {"peak_memory_bytes", predicted(count(plan.peak_memory_bytes()))},
          {"estimated_seconds", predicted(forecast.seconds)},
          {"passes", of_tables(count(forecast.passes))},
          {"cell_bytes", of_tables(plan.cell_bytes)},
          {"functions", foreseen(plan.exposure.larger.functions)},
          {"exposed_functions", foreseen(plan.exposure.larger.exposed)},
          {"unary_functions", foreseen(plan.exposure.unary.functions)},
          {"exposed_unary_functions", foreseen(plan.exposure.unary.exposed)},
          {"running_totals", plan.running_totals()},
          {"agents", agents},
          {"tree", tree_json(plan)}};
}

Json plan_line(const Plan& plan) {
  Json line = event_line("plan");
  line.update(to_json(plan));
  if (plan.algorithm().prunes) line["pruned"] = true;
  return line;
}

Json pruning_json(const Plan& plan, const wire::Settings& settings) {
  const CapForecast first = first_tables(plan, settings);
  return {{"cap", first.cap},
          {"split_buckets", first.split_buckets},
          {"cells_visited", count(first.cells_visited)},
          {"max_table_cells", count(first.max_table_cells)},
          {"exposed_functions", plan.exposure.larger.exposed},
          {"exposed_unary_functions", plan.exposure.unary.exposed},
          {"tree", tree_json(plan)}};
}

}  // namespace asymdpop
