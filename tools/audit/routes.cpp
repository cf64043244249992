#include "tools/audit/routes.h"

#include <algorithm>

#include "agent/registry/registry.h"

namespace asymdpop::privacy {

Routes::Routes(const Problem& problem, const RecordedRun& run, std::uint32_t attempt)
    : problem_(problem) {
  for (const PartyLog& log : run.logs()) {
    const auto found = log.attempts.find(attempt);
    if (found == log.attempts.end()) continue;
    const LoggedAttempt& seen = found->second;
    hands_down_ = find_algorithm(seen.algorithm).traits.function_path == FunctionPath::handed_down;
    for (const auto& [node, position] : seen.positions) {
      parents_[node] = position.parent;
      if (const auto own = seen.variables.find(node);
          own != seen.variables.end() && own->second.hidden) {
        hidden_nodes_by_agent_[log.party].push_back(node);
      }
    }
  }
}

bool Routes::leads(const std::string& from, const std::string& to) const {
  const std::string* node = &from;
  for (std::size_t steps = 0; *node != to && steps <= parents_.size(); ++steps) {
    const auto parent = parents_.find(*node);
    if (parent == parents_.end()) return !parents_.contains(to) || steps == 0;
    if (!parent->second) return false;
    node = &*parent->second;
  }
  return *node == to;
}

bool Routes::can_carry(const SeenTable& table, const Function& function) const {
  if (!function.owner || (hands_down_ && function.owner == table.sender)) return true;
  const auto reaches = [&](const std::string& node) { return leads(node, table.node); };
  for (const std::size_t index : function.scope) {
    const Variable& variable = problem_.variables[index];
    if ((hands_down_ || variable.agent == function.owner) && reaches(variable.name)) return true;
  }
  const auto hidden = hidden_nodes_by_agent_.find(*function.owner);
  return hidden != hidden_nodes_by_agent_.end() && std::ranges::any_of(hidden->second, reaches);
}

}  // namespace asymdpop::privacy
