#include "common/tree/structure.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <utility>

namespace asymdpop {

const Structure::Declarer* Structure::Function::declarer(AgentIndex agent) const {
  const auto found = std::ranges::find(declarers, agent, &Declarer::agent);
  return found == declarers.end() ? nullptr : &*found;
}

void add_helpers(Structure& structure) {
  // Each scope gets its own helper, as one for several would tie unrelated parts together.
  std::map<std::pair<AgentIndex, std::vector<VariableIndex>>, VariableIndex> helpers;
  const auto only_value = std::make_shared<const Domain>(Domain{std::int64_t{0}});
  for (Structure::Function& function : structure.functions) {
    const auto can_hold = [&](VariableIndex variable) {
      return function.declarer(structure.variables[variable].agent) != nullptr;
    };
    if (std::ranges::any_of(function.scope, can_hold)) continue;
    const AgentIndex agent = function.declarers.front().agent;
    std::vector<VariableIndex> scope = function.scope;
    std::ranges::sort(scope);
    const auto [entry, is_new] = helpers.try_emplace({agent, scope}, structure.variables.size());
    if (is_new) {
      structure.variables.push_back(
          {fmt::format("({} helper {})", structure.agents[agent], helpers.size()), agent,
           only_value, true});
    }
    function.helper = entry->second;
  }
}

Graph constraint_graph(const Structure& structure) {
  Graph graph(structure.variables.size());
  for (const Structure::Function& function : structure.functions) {
    std::vector<VariableIndex> clique = function.scope;
    if (function.helper) clique.push_back(*function.helper);
    for (const VariableIndex one : clique) {
      for (const VariableIndex other : clique) {
        if (one != other) graph[one].push_back(other);
      }
    }
  }
  for (std::vector<VariableIndex>& neighbours : graph) {
    std::ranges::sort(neighbours);
    neighbours.erase(std::unique(neighbours.begin(), neighbours.end()), neighbours.end());
  }
  return graph;
}

}  // namespace asymdpop
