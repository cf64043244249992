#include "agent/asymdpop/mini_batches.h"

#include <algorithm>

namespace asymdpop {
namespace {

// The tables that name one variable.
struct Bucket {
  Rank variable = 0;
  Scope scope;  // It holds the variable and all that share a table with it.
  double cells = 0;
  bool eliminated = false;
};

// Buckets are sorted by rank.
using Buckets = std::vector<Bucket>;
using Group = std::vector<Bucket*>;

Bucket& find(Buckets& buckets, Rank variable) {
  return *std::ranges::lower_bound(buckets, variable, {}, &Bucket::variable);
}

Buckets collect(const std::vector<Scope>& scopes, Rank node, const VariableFacts& facts) {
  Scope sited_here;
  for (const Scope& scope : scopes) {
    for (const Rank variable : scope) {
      if (facts.site[variable] == node) sited_here.insert(variable);
    }
  }
  Buckets buckets;
  if (sited_here.empty()) return buckets;
  buckets.reserve(sited_here.size());
  for (const Rank variable : sited_here) buckets.push_back({.variable = variable});
  for (const Scope& scope : scopes) {
    for (const Rank variable : scope) {
      if (facts.site[variable] == node) find(buckets, variable).scope.unite(scope);
    }
  }
  for (Bucket& bucket : buckets) bucket.cells = facts.cells(bucket.scope);
  return buckets;
}

// GroupEV, lines 48 to 52. The node's own variable stands alone, or it would tie independent
// branches together.
std::vector<Group> connected_groups(Buckets& buckets, Rank node, const VariableFacts& facts) {
  std::vector<Group> groups;
  Scope grouped{node};
  for (Bucket& first : buckets) {
    if (grouped.contains(first.variable)) continue;
    Group group{&first};
    grouped.insert(first.variable);
    for (std::size_t next = 0; next < group.size(); ++next) {
      for (const Rank other : group[next]->scope) {
        if (facts.site[other] != node || grouped.contains(other)) continue;
        grouped.insert(other);
        group.push_back(&find(buckets, other));
      }
    }
    groups.push_back(std::move(group));
  }
  if (!buckets.empty() && buckets.front().variable == node) groups.push_back({&buckets.front()});
  return groups;
}

// Removes the bucket from `group`. Of equal buckets the deepest variable's wins, as in DPOP.
Bucket& take_smallest_bucket(Group& group) {
  const auto best = std::ranges::min_element(
      group, {}, [](const Bucket* bucket) { return std::pair(bucket->cells, ~bucket->variable); });
  Bucket& taken = **best;
  *best = group.back();
  group.pop_back();
  return taken;
}

// Storing a large table takes longer than computing it. If the next bucket is just that table,
// eliminating its variable in the same sweep visits no more cells, and the table never exists.
bool is_free_to_join(const Bucket& next, const Scope& result, const VariableFacts& facts) {
  constexpr double kLargeTableCells = 1 << 21;
  return next.scope == result && facts.cells(result) > kLargeTableCells;
}

void pass_bucket_on(Bucket& chosen, Buckets& buckets, Rank node, const VariableFacts& facts,
                    OperationCount& operations) {
  chosen.eliminated = true;
  for (const Rank variable : chosen.scope) {
    if (facts.site[variable] != node) continue;
    Bucket& other = find(buckets, variable);
    if (other.eliminated) continue;
    other.scope.unite(chosen.scope);
    other.scope.erase(chosen.variable);
    other.cells = facts.cells(other.scope);
    operations.done += 3 * other.scope.size() + 3 * chosen.scope.size();
  }
}

}  // namespace

std::optional<std::vector<Scope>> choose_mini_batches(const std::vector<Scope>& scopes, Rank node,
                                                      const ScheduleRequest& request) {
  const auto& [facts, kp, ke, operations, most_cells] = request;
  Buckets buckets = collect(scopes, node, facts);
  std::vector<Group> groups(1);
  if (ke > 1) {
    groups = connected_groups(buckets, node, facts);
  } else {
    for (Bucket& bucket : buckets) groups[0].push_back(&bucket);
  }

  // PartitionEV, lines 53 to 63. A remainder joins the last batch of its group.
  std::vector<Scope> batches;
  for (Group& group : groups) {
    Scope result;  // This is what the last batch leaves.
    for (std::size_t taken = 0; !group.empty(); ++taken) {
      operations.done += 2 * group.size();
      Bucket& next = take_smallest_bucket(group);
      if (next.cells > most_cells || operations.is_over()) return std::nullopt;
      const bool has_enough = taken % ke == 0 && group.size() + 1 >= ke;
      if (taken == 0 || (has_enough && !is_free_to_join(next, result, facts))) {
        batches.emplace_back();
        result = {};
      }
      result.unite(next.scope);
      result.erase(next.variable);
      batches.back().insert(next.variable);
      pass_bucket_on(next, buckets, node, facts, operations);
    }
  }
  return batches;
}

}  // namespace asymdpop
