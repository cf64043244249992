#pragma once

#include <vector>

#include "common/tree/scope.h"
#include "common/tree/structure.h"

namespace asymdpop {

// An order lists all variables, and a search prefers those in front.
using Order = std::vector<VariableIndex>;

// A depth-first forest of the constraint graph. Its ranks are its preorder. `rank` is indexed by
// variable, and the other lists by rank.
struct PseudoTree {
  Order variable;
  std::vector<Rank> rank;
  std::vector<Rank> parent;  // A root has kNowhere.
  std::vector<Rank> root;
  std::vector<Rank> end;  // A node's subtree has the ranks from its own up to this.

  Rank size() const { return static_cast<Rank>(variable.size()); }
};

// Returns the neighbours of `node` that are above its parent.
Scope pseudo_parents(const Graph& graph, const PseudoTree& tree, Rank node);

// Each step of the search goes to the unvisited neighbour that is first in `order`.
PseudoTree depth_first_tree(const Graph& graph, const Order& order);

}  // namespace asymdpop
