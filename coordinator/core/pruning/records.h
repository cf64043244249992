#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "common/problem/cost.h"
#include "coordinator/planner/plan.h"
#include "proto/control.pb.h"

namespace asymdpop {

// The best assignment and the best bound of each tree. They outlast attempts and plans, since a
// tree has the same variables in all of them. Costs are to be minimised.
class Records {
 public:
  explicit Records(const Plan& plan);

  // Throws ProtocolError if the finding is malformed or contradicts what is proven. `is_price` says
  // that it is about the values that `unpriced_values` gave.
  void take(const Plan& plan, const wire::Finding& finding, bool is_price);
  // An agent that has restarted may have other costs. Bounds must then be proven again, and
  // assignments priced again.
  void forget_proofs();

  // Returns a tree's bound and best cost. Requires a finding about it.
  std::pair<Cost, Cost> of_tree(const Plan& plan, Rank root) const;
  bool is_solved(const Plan& plan, Rank root) const;
  // Returns the tree's values in the preorder of its buckets. Requires an assignment.
  std::vector<std::uint32_t> values_of(const Plan& plan, Rank root) const;
  // Returns those if they have to be priced again.
  std::optional<std::vector<std::uint32_t>> unpriced_values(const Plan& plan, Rank root) const;

  // These are for all trees together. There is a bound once each tree has one, or one is
  // infeasible.
  std::optional<Cost> bound() const;
  Cost cost() const { return trees_without_cost_ > 0 ? kForbidden : cost_; }
  // These two go on showing the earlier best while it is priced again, unless its cost has changed.
  std::optional<wire::Standing> standing(const Structure& structure) const;
  std::span<const std::uint32_t> values() const;

 private:
  struct Tree {
    std::optional<Cost> bound;
    Cost cost = kForbidden;
    Cost earlier_cost = kForbidden;  // If it is finite, its values have to be priced again.
  };

  struct Earlier {
    Cost bound = 0;
    Cost cost = 0;
    std::vector<std::uint32_t> values;
  };

  std::size_t index_of(const Plan& plan, Rank root) const {
    return tree_of_[plan.placement.tree.variable[root]];
  }
  void keep_values(const Plan& plan, const wire::Finding& finding, Tree& tree);

  std::vector<std::size_t> tree_of_;  // This and `values_` have an entry for each variable.
  std::vector<std::uint32_t> values_;
  std::vector<Tree> trees_;
  std::size_t trees_without_bound_ = 0;
  std::size_t trees_without_cost_ = 0;
  Cost bound_ = 0;  // These two add up the trees that have one.
  Cost cost_ = 0;
  std::optional<Earlier> earlier_;
};

}  // namespace asymdpop
