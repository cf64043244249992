#include "tools/logs/recorded_tree.h"

#include <map>
#include <string>
#include <utility>

namespace asymdpop {

std::vector<PlannedNode> tree_of(const RecordedRun& run) {
  if (const PartyLog* log = run.coordinator(); log != nullptr && !log->plan.empty()) {
    return log->plan;
  }
  std::map<std::string, PlannedNode> nodes;
  for (const PartyLog& log : run.logs()) {
    if (log.attempts.empty()) continue;
    const LoggedAttempt& attempt = log.attempts.rbegin()->second;
    const auto node = [&](const std::string& name) -> PlannedNode& {
      const auto known = attempt.variables.find(name);
      const LoggedVariable variable =
          known == attempt.variables.end() ? LoggedVariable() : known->second;
      const PlannedNode blank{.variable = name, .agent = variable.agent, .hidden = variable.hidden};
      return nodes.try_emplace(name, blank).first->second;
    };
    for (const auto& [name, position] : attempt.positions) {
      node(name).pseudo_parents = position.pseudo_parents;
      if (position.parent) node(name).parent = node(*position.parent).variable;
      for (const std::string& above : position.pseudo_parents) node(above);
      for (const std::string& child : position.children) node(child).parent = name;
    }
  }
  std::vector<PlannedNode> tree;
  tree.reserve(nodes.size());
  for (auto& [name, node] : nodes) tree.push_back(std::move(node));
  return tree;
}

}  // namespace asymdpop
