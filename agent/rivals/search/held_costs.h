#pragma once

#include <boost/container/flat_map.hpp>
#include <cstdint>
#include <vector>

#include "agent/core/node.h"

namespace asymdpop {

// Returns the value of `variable`. Throws ProtocolError if it has none.
std::uint32_t value_in(const Assignment& assignment, Rank variable);

// A node's unary functions and its side of each edge, which is the sum of the functions that it
// holds on that edge. Each function is counted from its least entry, and every entry that is read
// is a constraint check. In all methods, `value` is the node's own.
class HeldCosts {
 public:
  explicit HeldCosts(const NodeSetup& setup);

  // Returns the sum of the least entries.
  Cost offset() const { return offset_; }

  Cost unary(std::uint32_t value) const;
  // Returns the node's side of its edge to `other`, which is 0 if it holds no function there.
  Cost side(std::uint32_t value, Rank other, std::uint32_t other_value) const;
  // Returns the least of `side` over the other's values. Only the first call for an edge costs
  // checks.
  Cost least_side(std::uint32_t value, Rank other);
  // Returns the sum of the node's unary functions and its sides towards all earlier nodes.
  Cost towards_earlier(std::uint32_t value, const Assignment& earlier) const;

  // Records that `reader` is told this side, or can take it from the difference of two totals.
  void reveal_side(std::uint32_t value, Rank other, std::uint32_t other_value, Rank reader) const;
  // Does the same for `towards_earlier`, which gives an entry away only if it has no other term.
  void reveal_lone_term(std::uint32_t value, const Assignment& earlier, Rank reader) const;

 private:
  struct Term {
    const HeldFunction* function = nullptr;
    std::uint64_t own_stride = 0;
    std::uint64_t other_stride = 0;

    std::uint64_t cell(std::uint32_t value, std::uint32_t other_value) const {
      return value * own_stride + other_value * other_stride;
    }
  };

  struct Edge {
    std::vector<Term> terms;
    std::vector<Cost> least;  // This caches `least_side` for each of the node's values.
  };

  const NodeSetup& setup_;
  // Unary functions lie on an edge to the node itself, with no stride for the other end.
  boost::container::flat_map<Rank, Edge> edges_;
  std::size_t terms_towards_earlier_ = 0;
  Cost offset_ = 0;
};

}  // namespace asymdpop
