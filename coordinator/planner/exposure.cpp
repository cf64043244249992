#include "coordinator/planner/exposure.h"

#include <algorithm>

namespace asymdpop {
namespace {

bool can_be_exposed(const Structure::Function& function) {
  return !function.shared && !function.scope.empty();
}

}  // namespace

ExposureModel::ExposureModel(const Structure& structure, FunctionPath path)
    : structure_(structure),
      is_padded_(path == FunctionPath::padded),
      masks_(structure.functions.size()) {
  std::vector<Scope> scopes;
  std::vector<std::vector<std::size_t>> functions_on(structure.variables.size());
  for (const Structure::Function& function : structure.functions) {
    for (const VariableIndex variable : function.scope) {
      functions_on[variable].push_back(scopes.size());
    }
    scopes.push_back(Scope::of(function.scope));
  }
  for (std::size_t index = 0; index < scopes.size(); ++index) {
    if (!can_be_exposed(structure.functions[index])) continue;
    function_count_ += 1 + structure.functions[index].unary_terms.size();
    const VariableIndex rarest = std::ranges::min(
        scopes[index], {}, [&](VariableIndex variable) { return functions_on[variable].size(); });
    for (const std::size_t other : functions_on[rarest]) {
      // Padded tables are added only to those of the very same scope.
      const bool masks =
          is_padded_ ? scopes[other] == scopes[index] : scopes[other].includes(scopes[index]);
      // An owner's functions hide nothing from each other, as their sum is its cost. But the costs
      // of one variable cannot be told from the row offsets of a larger function.
      const Structure::Function& mask = structure.functions[other];
      const AgentIndex owner = structure.functions[index].declarers.front().agent;
      const bool is_others = mask.shared || mask.declarer(owner) == nullptr;
      const bool absorbs = scopes[index].size() == 1 && scopes[other].size() > 1;
      if (masks && (is_others || absorbs)) masks_[index].push_back(other);
    }
  }
}

std::vector<AgentIndex> ExposureModel::readers_of(std::size_t function,
                                                  const Placement& placement) const {
  std::vector<AgentIndex> readers;
  if (!can_be_exposed(structure_.functions[function])) return readers;
  const PseudoTree& tree = placement.tree;
  const auto& [scope, holder, user] = placement.functions[function];
  const AgentIndex owner = placement.agent[holder];
  if (placement.agent[user] != owner) readers.push_back(placement.agent[user]);

  const Rank last = placement.facts.deepest_site(scope, tree.root[user]);
  for (Rank sender = user; sender != last; sender = tree.parent[sender]) {
    const AgentIndex receiver = placement.agent[tree.parent[sender]];
    if (receiver == owner || receiver == placement.agent[sender] ||
        (is_padded_ && receiver != placement.agent[last])) {
      continue;
    }
    const auto hides_it = [&](std::size_t mask) {
      const Rank added_at = placement.functions[mask].user;
      return added_at >= sender && added_at < tree.end[sender] &&
             structure_.functions[mask].declarer(receiver) == nullptr;
    };
    if (std::ranges::none_of(masks_[function], hides_it) &&
        std::ranges::count(readers, receiver) == 0) {
      readers.push_back(receiver);
    }
  }
  return readers;
}

ExposureForecast ExposureModel::foresee(const Placement& placement) const {
  ExposureForecast foreseen;
  foreseen.exposed_to.reserve(masks_.size());
  for (const Structure::Function& function : structure_.functions) {
    const std::vector<AgentIndex>& readers =
        foreseen.exposed_to.emplace_back(readers_of(foreseen.exposed_to.size(), placement));
    if (!can_be_exposed(function)) continue;
    ExposedShare& share = function.scope.size() == 1 ? foreseen.unary : foreseen.larger;
    ++share.functions;
    if (!readers.empty()) ++share.exposed;
    foreseen.unary.functions += function.unary_terms.size();
  }
  return foreseen;
}

std::size_t ExposureModel::exposed_count(const Placement& placement) const {
  const ExposureForecast foreseen = foresee(placement);
  return foreseen.unary.exposed + foreseen.larger.exposed;
}

}  // namespace asymdpop
