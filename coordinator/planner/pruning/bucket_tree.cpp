#include "coordinator/planner/pruning/bucket_tree.h"

#include <algorithm>
#include <numeric>
#include <set>
#include <utility>

#include "common/base/error.h"
#include "common/base/text.h"
#include "coordinator/planner/orders.h"
#include "coordinator/planner/pruning/contexts.h"

namespace asymdpop {
namespace {

// A node must lie below the site of the first bucket that needs one of its functions. Returns the
// nodes with those that are needed last in front, and each bucket's own ahead of its suppliers.
Order order_of_nodes(const Structure& structure, const Order& order) {
  const std::vector<Turn> turns = turns_of(order);
  std::vector<Turn> needed_at = turns;
  for (const Structure::Function& function : structure.functions) {
    Turn& needed = needed_at[holder_of(function, structure, turns)];
    for (const VariableIndex variable : function.scope) needed = std::max(needed, turns[variable]);
  }
  Order nodes = order;
  std::ranges::stable_sort(nodes, {}, [&](VariableIndex node) {
    return std::pair(needed_at[node], needed_at[node] != turns[node]);
  });
  return nodes;
}

void add_edge(VariableIndex first, VariableIndex second, Graph& graph) {
  for (const auto& [one, other] : {std::pair(first, second), std::pair(second, first)}) {
    const auto place = std::ranges::lower_bound(graph[one], other);
    if (place == graph[one].end() || *place != other) graph[one].insert(place, other);
  }
}

// Joins each node to its parent in the elimination tree of the reverse of `nodes` (Liu, 1990).
void add_elimination_tree(const Order& nodes, Graph& graph) {
  const std::vector<Turn> turns = turns_of(nodes);
  std::vector<VariableIndex> top(nodes.size());
  std::iota(top.begin(), top.end(), 0);
  std::vector<std::pair<VariableIndex, VariableIndex>> edges;
  for (auto node = nodes.rbegin(); node != nodes.rend(); ++node) {
    for (VariableIndex below : graph[*node]) {
      if (turns[below] < turns[*node]) continue;
      while (top[below] != below && top[below] != *node) below = std::exchange(top[below], *node);
      if (std::exchange(top[below], *node) != *node) edges.emplace_back(*node, below);
    }
  }
  for (const auto& [parent, child] : edges) add_edge(parent, child, graph);
}

void list_in_preorder(BucketTree& tree, const PseudoTree& nodes) {
  tree.preorder.resize(nodes.size());
  for (Rank top = 0; top < nodes.size(); ++top) {
    if (!tree.buckets[top].context.empty()) continue;
    Rank next = nodes.root[top];
    for (std::vector<Rank> open{top}; !open.empty();) {
      const std::vector<Rank>& children = tree.buckets[open.back()].children;
      tree.preorder[next++] = open.back();
      open.pop_back();
      open.insert(open.end(), children.rbegin(), children.rend());
    }
  }
}

}  // namespace

void line_up_terms(const Structure& structure, const Order& order, Graph& graph) {
  const std::vector<Turn> turns = turns_of(order);
  std::vector<std::set<Turn>> buckets(structure.limits.size());
  for (const Structure::Function& term : structure.functions) {
    if (!term.limit) continue;
    Turn last = term.scope.empty() ? turns[term.helper.value()] : 0;
    for (const VariableIndex variable : term.scope) last = std::max(last, turns[variable]);
    buckets[*term.limit].insert(last);
  }
  for (const std::set<Turn>& path : buckets) {
    for (auto next = std::next(path.begin()); next != path.end(); ++next) {
      add_edge(order[*std::prev(next)], order[*next], graph);
    }
  }
}

PseudoTree tree_for_search(const Structure& structure, const Order& order,
                           std::optional<VariableIndex> root, Graph& graph) {
  Order nodes = order_of_nodes(structure, order);
  put_first(root, nodes);
  add_elimination_tree(nodes, graph);
  return depth_first_tree(graph, nodes);
}

BucketTree make_bucket_tree(const Graph& graph, const Order& order, Placement& placement) {
  const std::optional<Contexts> contexts = contexts_of(graph, order);
  if (!contexts) {
    throw too_large(
        "this problem is too large even for pruning: its {} depend on too many others; try fewer "
        "variables or constraints",
        plural(order.size(), "variable"));
  }
  const PseudoTree& nodes = placement.tree;
  std::vector<Rank>& sites = placement.facts.site;
  BucketTree tree{.buckets = std::vector<BucketTree::Bucket>(order.size())};
  for (Turn turn = order.size(); turn-- > 0;) {
    const Rank rank = nodes.rank[order[turn]];
    BucketTree::Bucket& bucket = tree.buckets[rank];
    for (const Turn above : (*contexts)[turn]) bucket.context.push_back(nodes.rank[order[above]]);
    std::ranges::stable_sort(bucket.children, {},
                             [&](Rank child) { return tree.buckets[child].size; });
    if (bucket.context.empty()) continue;
    const Rank parent = bucket.context.back();
    tree.buckets[parent].children.push_back(rank);
    tree.buckets[parent].size += bucket.size;
    sites[parent] = std::min(sites[parent], sites[rank]);
  }
  const std::vector<Turn> turns = turns_of(order);
  const auto turn_of = [&](Rank rank) { return turns[nodes.variable[rank]]; };
  for (const Placement::Function& function : placement.functions) {
    if (function.scope.empty()) continue;
    tree.buckets[std::ranges::max(function.scope, {}, turn_of)].functions.push_back(function.scope);
  }
  // A helper at the end of a branch has nothing to do, and is not worth a message.
  for (Rank rank = 0; rank < nodes.size(); ++rank) {
    const BucketTree::Bucket& bucket = tree.buckets[rank];
    if (bucket.children.empty() && bucket.functions.empty() && !bucket.context.empty()) {
      sites[rank] = sites[bucket.context.back()];
    }
  }
  list_in_preorder(tree, nodes);
  return tree;
}

void join_short_stretches(const BucketTree& tree, VariableFacts& facts) {
  constexpr double kCellsThatAreSearched = 1e5;
  constexpr std::uint32_t kMostJoined = 8;
  constexpr std::uint32_t kLeastSites = 4;
  std::vector<bool> is_wide(tree.buckets.size());
  std::vector<std::uint32_t> buckets_at(tree.buckets.size());
  for (auto variable = tree.preorder.rbegin(); variable != tree.preorder.rend(); ++variable) {
    const std::vector<Rank>& context = tree.buckets[*variable].context;
    ++buckets_at[facts.site[*variable]];
    if (facts.cells(Scope::of(context)) > kCellsThatAreSearched) is_wide[*variable] = true;
    if (is_wide[*variable]) is_wide[context.empty() ? *variable : context.back()] = true;
  }
  const auto most = std::min<std::uint32_t>(kMostJoined, tree.buckets.size() / kLeastSites);
  for (const Rank variable : tree.preorder) {
    const std::vector<Rank>& context = tree.buckets[variable].context;
    if (context.empty() || !is_wide[variable]) continue;
    const Rank above = facts.site[context.back()];
    if (Rank& site = facts.site[variable]; buckets_at[above] + buckets_at[site] <= most) {
      --buckets_at[std::exchange(site, above)];
      ++buckets_at[above];
    }
  }
}

}  // namespace asymdpop
