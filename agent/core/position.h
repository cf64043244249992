#pragma once

#include <vector>

#include "common/tree/scope.h"

namespace asymdpop {

// What a node learns of the pseudo-tree from the DFS. All lists are in rising rank.
struct Position {
  Rank self = 0;
  Rank parent = kNowhere;
  std::vector<Rank> pseudo_parents;
  std::vector<Rank> children;
  std::vector<Rank> pseudo_children;
  Rank subtree_end = 0;  // Its descendants have the ranks between its own and this.

  bool is_root() const { return parent == kNowhere; }
  bool is_descendant(Rank node) const { return node > self && node < subtree_end; }
  // Returns the rank after the last of the branch below `children[branch]`.
  Rank end_of(std::size_t branch) const {
    return branch + 1 < children.size() ? children[branch + 1] : subtree_end;
  }
  // Returns the position in `children` of the child at or above `descendant`.
  std::size_t branch_of(Rank descendant) const {
    return std::ranges::upper_bound(children, descendant) - children.begin() - 1;
  }
};

}  // namespace asymdpop
