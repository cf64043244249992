#include "common/tree/placement.h"

#include <algorithm>
#include <utility>

namespace asymdpop {
namespace {

Placement::Function place_function(const Structure::Function& function, const Placement& placement,
                                   FunctionPath path) {
  Placement::Function placed;
  for (const VariableIndex variable : function.scope) {
    placed.scope.insert(placement.tree.rank[variable]);
  }
  if (function.helper) {
    placed.holder = placement.tree.rank[*function.helper];
  } else {
    for (const Rank node : placed.scope) {
      if (function.declarer(placement.agent[node]) != nullptr) placed.holder = node;
    }
  }
  placed.user = placed.holder;
  if (path == FunctionPath::handed_down && !placed.scope.empty()) {
    placed.user = std::max(placed.holder, placed.scope.deepest());
  }
  return placed;
}

// This is the paper's non-local elimination (Section 3.1): a variable is eliminated at the highest
// of itself and the users of the functions on it, as only there have they all been added.
std::vector<Rank> choose_sites(const Placement& placement) {
  const PseudoTree& tree = placement.tree;
  std::vector<Rank> sites(tree.size());
  for (Rank node = 0; node < tree.size(); ++node) sites[node] = node;
  for (const Placement::Function& function : placement.functions) {
    for (const Rank variable : function.scope) {
      sites[variable] = std::min(sites[variable], function.user);
    }
  }
  return sites;
}

}  // namespace

Placement place(const Structure& structure, PseudoTree tree, const AlgorithmTraits& algorithm,
                const std::vector<VariableIndex>& cuts) {
  Placement placement{.tree = std::move(tree)};
  for (const VariableIndex variable : placement.tree.variable) {
    placement.agent.push_back(structure.variables[variable].agent);
    placement.facts.size.push_back(structure.variables[variable].domain->size());
  }
  placement.functions.reserve(structure.functions.size());
  for (const Structure::Function& function : structure.functions) {
    placement.functions.push_back(place_function(function, placement, algorithm.function_path));
  }
  placement.facts.site = choose_sites(placement);
  if (algorithm.raise_sites != nullptr) algorithm.raise_sites(structure, placement);
  for (const VariableIndex variable : cuts) {
    const Rank cut = placement.tree.rank[variable];
    placement.cuts.push_back(cut);
    placement.cut_sizes.push_back(std::exchange(placement.facts.size[cut], 1));
    placement.facts.site[cut] = kNowhere;
  }
  return placement;
}

}  // namespace asymdpop
