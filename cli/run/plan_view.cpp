#include "cli/run/plan_view.h"

#include <fmt/ranges.h>

#include <algorithm>
#include <array>

#include "cli/console/columns.h"
#include "common/base/text.h"
#include "coordinator/planner/pruning/caps.h"

namespace asymdpop {
namespace {

const Structure::Variable& variable_at(const Plan& plan, Rank rank) {
  return plan.structure.variables[plan.placement.tree.variable[rank]];
}

constexpr std::array kHiddenVariablesNote{
    "Variables in brackets are hidden, and no answer shows them.",
    "A total carries a sum from one part of a wide constraint to the next.",
    "A helper or a mirror stands for an agent beside others' variables."};

bool has_hidden_variables(const Plan& plan) {
  return std::ranges::any_of(plan.structure.variables, &Structure::Variable::hidden);
}

std::string site_of(const Plan& plan, Rank node) {
  if (plan.committee) return "(the committee)";
  if (!plan.algorithm().has_forecast) return "";
  if (plan.placement.facts.is_cut(node)) return "(conditioned on)";
  return variable_at(plan, plan.placement.facts.site[node]).name;
}

std::string tree_table(const Plan& plan) {
  const PseudoTree& tree = plan.placement.tree;
  std::vector<Row> rows;
  for (Rank node = 0; node < tree.size(); ++node) {
    std::vector<std::string> above;
    for (const Rank rank : pseudo_parents(plan.graph, tree, node)) {
      above.push_back(variable_at(plan, rank).name);
    }
    const Rank parent = tree.parent[node];
    rows.push_back({variable_at(plan, node).name, plan.structure.agents[plan.placement.agent[node]],
                    parent == kNowhere ? "(root)" : variable_at(plan, parent).name,
                    site_of(plan, node), list_names(above)});
  }
  return columns({"variable", "agent", "parent", "eliminated at", "pseudo parents"}, rows) +
         (has_hidden_variables(plan) ? fmt::format("\n{}\n", fmt::join(kHiddenVariablesNote, "\n"))
                                     : "");
}

std::string agent_table(const Plan& plan) {
  std::vector<Row> rows;
  for (AgentIndex index = 0; index < plan.forecast.agents.size(); ++index) {
    const Forecast::Agent& agent = plan.forecast.agents[index];
    rows.push_back({plan.structure.agents[index], format_count(agent.cells_visited),
                    format_bytes(agent.bytes_sent), format_bytes(plan.peak_memory_bytes(index))});
  }
  return columns({"agent", "cells visited", "sends", "memory at most"}, rows);
}

std::string committee_lines(const Plan& plan) {
  return fmt::format(
      "Committee:     {}, in {} rounds\n"
      "Exposed:       no {}, unless two members collude\n",
      printable(list_names(plan.committee_names())), format_count(plan.committee->rounds),
      plan.running_totals() == 0 ? "constraint" : "cost");
}

std::string limits_line(const Plan& plan) {
  if (plan.running_totals() == 0) return "";
  return fmt::format("Limits:        shown roughly to the coordinator{}, by the sizes of {}\n",
                     plan.committee ? " and the committee" : " and other agents",
                     plural(plan.running_totals(), "running total"));
}

std::string search_lines(const Plan& plan, const SearchSize& search) {
  return fmt::format(
      "Search:        {} side by side, through {}; the answer will have no proof\n"
      "Time:          about {}, if the members are near each other\n"
      "Traffic:       {} messages, {}\n"
      "Memory:        at most {} in one agent\n",
      plural(search.population, "assignment"), plural(search.sweeps, "sweep"),
      format_duration(plan.forecast.seconds), format_count(plan.forecast.messages),
      format_bytes(plan.forecast.bytes), format_bytes(plan.peak_memory_bytes()));
}

std::string totals(const Plan& plan) {
  const Forecast& forecast = plan.forecast;
  std::string text = fmt::format(
      "Largest table: {}, {} cell{}\n"
      "Work:          {} cells visited, about {}\n"
      "Traffic:       {} messages, {}\n"
      "Memory:        at most {} in one agent, with {}-bit cells\n",
      plural(forecast.max_table_dims, "variable"), format_count(forecast.max_table_cells),
      forecast.max_table_cells == 1 ? "" : "s", format_count(forecast.cells_visited),
      format_duration(std::max(0.001, forecast.seconds)), format_count(forecast.messages),
      format_bytes(forecast.bytes), format_bytes(plan.peak_memory_bytes()), 8 * plan.cell_bytes);
  if (!plan.placement.cuts.empty()) {
    text +=
        fmt::format("Passes:        {}, conditioning on {} to fit in memory\n",
                    format_count(forecast.passes), plural(plan.placement.cuts.size(), "variable"));
  }
  if (plan.committee) return text + committee_lines(plan);
  if (const auto& [readers, unary, larger] = plan.exposure;
      unary.functions + larger.functions > 0) {
    text += fmt::format(
        "Exposed:       {} of {}{}{}\n", unary.exposed + larger.exposed,
        plural(unary.functions + larger.functions, "private constraint"),
        unary.functions == 0
            ? ""
            : fmt::format(", with {} of the {} of one variable", unary.exposed, unary.functions),
        plan.algorithm().privacy == Privacy::plain ? "; compare with --sealed and --secure" : "");
  }
  return text;
}

// In a label, a backslash would start an escape and an ampersand an entity.
std::string dot_text(const std::string& name) {
  std::string text;
  for (const char letter : printable(name)) {
    if (letter == '"' || letter == '\\') text += '\\';
    text += letter == '&' ? "&amp;" : std::string(1, letter);
  }
  return text;
}

}  // namespace

std::string plan_as_text(const Plan& plan) {
  if (plan.committee && plan.committee->search) {
    return search_lines(plan, *plan.committee->search) + committee_lines(plan);
  }
  if (!plan.algorithm().has_forecast) {
    return tree_table(plan) +
           "\nThe work of a search depends on the costs, so it has no forecast.\n";
  }
  return tree_table(plan) + '\n' + agent_table(plan) + '\n' + totals(plan) + limits_line(plan);
}

std::string pruning_as_text(const Plan& plan, const wire::Settings& settings) {
  const CapForecast first = first_tables(plan, settings);
  return fmt::format(
      "Pruning:       solve would not make full tables. It would begin with a cap of {},\n"
      "               which splits {} of {}, and search; the time depends on the costs\n",
      plural(first.cap, "cell"), first.split_buckets, plural(plan.placement.tree.size(), "bucket"));
}

std::string plan_as_dot(const Plan& plan) {
  const PseudoTree& tree = plan.placement.tree;
  std::string dot =
      "digraph pseudo_tree {\n  node [shape=box, style=rounded];\n  edge [dir=none];\n";
  if (has_hidden_variables(plan)) {
    dot += fmt::format("  label=\"{}\";\n", fmt::join(kHiddenVariablesNote, "\\n"));
  }
  for (Rank node = 0; node < tree.size(); ++node) {
    const Structure::Variable& variable = variable_at(plan, node);
    dot += fmt::format("  n{} [label=\"{}\\n({})\"];\n", node, dot_text(variable.name),
                       dot_text(plan.structure.agents[variable.agent]));
    if (tree.parent[node] != kNowhere) {
      dot += fmt::format("  n{} -> n{};\n", tree.parent[node], node);
    }
    for (const Rank above : pseudo_parents(plan.graph, tree, node)) {
      dot += fmt::format("  n{} -> n{} [style=dashed, color=gray50, constraint=false];\n", above,
                         node);
    }
  }
  return dot + "}\n";
}

}  // namespace asymdpop
