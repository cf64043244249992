#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "common/tree/placement.h"

namespace asymdpop {

// What a pruned run follows once the functions are at their sites. A bucket's branches share no
// function, and its site is at or above those of its children.
struct BucketTree {
  struct Bucket {
    // Its branch depends on these variables above it. They are in the order of the search, so the
    // last is its parent's.
    std::vector<Rank> context;
    std::vector<Rank> children;  // The largest branch comes last.
    std::uint32_t size = 1;      // Its branch has this many buckets.
    std::vector<Scope> functions;
  };

  std::vector<Bucket> buckets;  // There is one for each rank.
  // The ranks of each pseudo-tree are here in the same stretch, but in the preorder of its buckets.
  std::vector<Rank> preorder;
};

// A candidate carries a limit's sum down one branch. This adds the edges that put the buckets of
// all its terms on one path.
void line_up_terms(const Structure& structure, const Order& order, Graph& graph);

// Returns a pseudo-tree on which the variables can be eliminated in the reverse of `order` with no
// function going down, and as far from the root as that allows. Adds its edges to `graph`.
PseudoTree tree_for_search(const Structure& structure, const Order& order,
                           std::optional<VariableIndex> root, Graph& graph);

// Returns the buckets for a search in `order`, and raises the sites of `placement` to suit them.
// Throws an Error if their contexts are too large to hand out.
BucketTree make_bucket_tree(const Graph& graph, const Order& order, Placement& placement);

// A batch crosses the network at each change of site, which takes several times as long as a
// bucket's work on it. So where a branch is wide enough to be searched, a site takes a few buckets.
void join_short_stretches(const BucketTree& tree, VariableFacts& facts);

}  // namespace asymdpop
