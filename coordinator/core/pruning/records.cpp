#include "coordinator/core/pruning/records.h"

#include <algorithm>

namespace asymdpop {

Records::Records(const Plan& plan)
    : tree_of_(plan.placement.tree.size()), values_(plan.placement.tree.size()) {
  const PseudoTree& tree = plan.placement.tree;
  for (Rank rank = 0; rank < tree.size(); ++rank) {
    if (tree.root[rank] == rank) trees_.emplace_back();
    tree_of_[tree.variable[rank]] = trees_.size() - 1;
  }
  trees_without_bound_ = trees_without_cost_ = trees_.size();
}

void Records::take(const Plan& plan, const wire::Finding& finding, bool is_price) {
  Tree& tree = trees_[index_of(plan, finding.root())];
  expect((is_finite(finding.bound()) || finding.bound() == kForbidden) && is_finite(finding.cost()),
         "its bound or its cost is out of range");
  const bool is_better = !finding.values().empty() && finding.cost() < tree.cost;
  const Cost bound = std::max(finding.bound(), tree.bound.value_or(finding.bound()));
  expect(bound <= (is_better ? finding.cost() : tree.cost),
         "it has an assignment that costs less than its bound");
  if (is_better) keep_values(plan, finding, tree);
  if (is_price && (finding.values().empty() || finding.cost() != tree.earlier_cost)) {
    earlier_.reset();
  }
  if (is_price) tree.earlier_cost = kForbidden;
  if (tree.bound == kForbidden) return;
  if (!tree.bound) --trees_without_bound_;
  bound_ = add_costs(add_costs(bound_, -tree.bound.value_or(0)), bound);
  tree.bound = bound;
}

void Records::forget_proofs() {
  if (bound() && cost() != kForbidden) earlier_ = Earlier{*bound(), cost(), values_};
  for (Tree& tree : trees_) {
    tree = {.earlier_cost = tree.cost == kForbidden ? tree.earlier_cost : tree.cost};
  }
  trees_without_bound_ = trees_without_cost_ = trees_.size();
  bound_ = cost_ = 0;
}

std::pair<Cost, Cost> Records::of_tree(const Plan& plan, Rank root) const {
  const Tree& tree = trees_[index_of(plan, root)];
  return {tree.bound.value(), tree.cost};
}

bool Records::is_solved(const Plan& plan, Rank root) const {
  const Tree& tree = trees_[index_of(plan, root)];
  return tree.bound == tree.cost;
}

std::optional<std::vector<std::uint32_t>> Records::unpriced_values(const Plan& plan,
                                                                   Rank root) const {
  if (trees_[index_of(plan, root)].earlier_cost == kForbidden) return std::nullopt;
  return values_of(plan, root);
}

std::vector<std::uint32_t> Records::values_of(const Plan& plan, Rank root) const {
  const PseudoTree& tree = plan.placement.tree;
  std::vector<std::uint32_t> values;
  for (Rank place = root; place < tree.end[root]; ++place) {
    values.push_back(values_[tree.variable[plan.buckets->preorder[place]]]);
  }
  return values;
}

std::optional<Cost> Records::bound() const {
  return trees_without_bound_ == 0 || bound_ == kForbidden ? std::optional(bound_) : std::nullopt;
}

std::optional<wire::Standing> Records::standing(const Structure& structure) const {
  const bool shows_earlier = earlier_ && cost() == kForbidden;
  if (bound() == kForbidden || (!bound() && !shows_earlier)) return std::nullopt;
  const Cost sign = structure.maximize ? -1 : 1;
  const Cost best = shows_earlier ? earlier_->cost : cost();
  wire::Standing standing;
  standing.set_bound(sign * (shows_earlier ? earlier_->bound : bound_));
  standing.set_has_assignment(best != kForbidden);
  if (best != kForbidden) standing.set_cost(sign * best);
  standing.set_decimals(structure.decimals);
  standing.set_maximize(structure.maximize);
  return standing;
}

std::span<const std::uint32_t> Records::values() const {
  return earlier_ && cost() == kForbidden ? earlier_->values : values_;
}

void Records::keep_values(const Plan& plan, const wire::Finding& finding, Tree& tree) {
  const PseudoTree& nodes = plan.placement.tree;
  const Rank root = finding.root();
  const std::span<const Rank> ranks =
      std::span(plan.buckets->preorder).subspan(root, nodes.end[root] - root);
  const std::span<const std::uint32_t> values(finding.values().data(), finding.values_size());
  expect(std::ranges::equal(values, ranks,
                            [&plan](std::uint32_t value, Rank rank) {
                              return value < plan.placement.facts.size[rank];
                            }),
         "it does not give each variable one value of its domain");
  const bool is_first = tree.cost == kForbidden;
  cost_ = add_costs(add_costs(cost_, is_first ? 0 : -tree.cost), finding.cost());
  if (is_first) --trees_without_cost_;
  tree.cost = finding.cost();
  for (std::size_t place = 0; place < ranks.size(); ++place) {
    values_[nodes.variable[ranks[place]]] = values[place];
  }
}

}  // namespace asymdpop
