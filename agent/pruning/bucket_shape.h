#pragma once

#include <cstdint>
#include <vector>

#include "agent/core/node.h"

namespace asymdpop::pruning {

// A bucket's place in the tree of buckets, as wire::SeedBucket describes it.
struct BucketShape {
  struct Child {
    Rank variable = 0;
    std::vector<Rank> context;
    std::uint32_t size = 0;
    bool is_at_other_agent = false;
    // Each variable of its context is here in its parent's, or past the end for the parent's own.
    std::vector<std::size_t> places;
  };

  Rank variable = 0;
  std::uint32_t values = 0;
  std::vector<Rank> context;
  std::vector<Child> children;
  Scope scope;             // This has its variable and its context.
  std::uint32_t size = 1;  // Its branch has this many buckets.

  bool is_top() const { return context.empty(); }
};

// Returns the buckets that the seed puts at a node, children first. Throws ProtocolError unless
// they are consistent.
std::vector<BucketShape> read_buckets(const NodeSetup& setup);

}  // namespace asymdpop::pruning
