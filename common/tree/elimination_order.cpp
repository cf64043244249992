#include "common/tree/elimination_order.h"

#include <algorithm>

namespace asymdpop {
namespace {

struct Candidate {
  Rank variable = 0;
  Scope bucket;  // It holds the variable and all that share a table with it.
  double cells = 0;
  bool eliminated = false;
};

// Candidates are sorted by rank.
using Candidates = std::vector<Candidate>;
using Group = std::vector<Candidate*>;

Candidate& find(Candidates& candidates, Rank variable) {
  return *std::ranges::lower_bound(candidates, variable, {}, &Candidate::variable);
}

Candidates collect(const std::vector<Scope>& scopes, Rank node, const VariableFacts& facts) {
  Scope sited_here;
  for (const Scope& scope : scopes) {
    for (const Rank variable : scope) {
      if (facts.site[variable] == node) sited_here.insert(variable);
    }
  }
  Candidates candidates;
  if (sited_here.empty()) return candidates;
  candidates.reserve(sited_here.size());
  for (const Rank variable : sited_here) candidates.push_back({.variable = variable});
  for (const Scope& scope : scopes) {
    for (const Rank variable : scope) {
      if (facts.site[variable] == node) find(candidates, variable).bucket.unite(scope);
    }
  }
  for (Candidate& candidate : candidates) candidate.cells = facts.cells(candidate.bucket);
  return candidates;
}

// This is the paper's GroupEV. The node's own variable stands alone, or it would tie independent
// branches together.
std::vector<Group> connected_groups(Candidates& candidates, Rank node, const VariableFacts& facts) {
  std::vector<Group> groups;
  Scope grouped{node};
  for (Candidate& first : candidates) {
    if (grouped.contains(first.variable)) continue;
    Group group{&first};
    grouped.insert(first.variable);
    for (std::size_t next = 0; next < group.size(); ++next) {
      for (const Rank other : group[next]->bucket) {
        if (facts.site[other] != node || grouped.contains(other)) continue;
        grouped.insert(other);
        group.push_back(&find(candidates, other));
      }
    }
    groups.push_back(std::move(group));
  }
  if (!candidates.empty() && candidates.front().variable == node)
    groups.push_back({&candidates.front()});
  return groups;
}

// Removes the candidate from `group`. Of equal buckets the lowest variable's wins, as in DPOP.
Candidate& take_smallest_bucket(Group& group) {
  const auto best = std::ranges::min_element(group, {}, [](const Candidate* candidate) {
    return std::pair(candidate->cells, ~candidate->variable);
  });
  Candidate& taken = **best;
  *best = group.back();
  group.pop_back();
  return taken;
}

// Storing a large table takes longer than computing it. If the next bucket is just that table,
// eliminating its variable in the same sweep visits no more cells, and the table never exists.
bool is_free_to_join(const Candidate& next, const Scope& result, const VariableFacts& facts) {
  constexpr double kLargeTableCells = 1 << 21;
  return next.bucket == result && facts.cells(result) > kLargeTableCells;
}

void eliminate(Candidate& chosen, Candidates& candidates, Rank node, const VariableFacts& facts,
               OperationCount& operations) {
  chosen.eliminated = true;
  for (const Rank variable : chosen.bucket) {
    if (facts.site[variable] != node) continue;
    Candidate& other = find(candidates, variable);
    if (other.eliminated) continue;
    other.bucket.unite(chosen.bucket);
    other.bucket.erase(chosen.variable);
    other.cells = facts.cells(other.bucket);
    operations.done += 3 * other.bucket.size() + 3 * chosen.bucket.size();
  }
}

}  // namespace

std::optional<std::vector<Scope>> choose_batches(const std::vector<Scope>& scopes, Rank node,
                                                 const VariableFacts& facts, std::uint32_t ke,
                                                 double most_cells, OperationCount& operations) {
  Candidates candidates = collect(scopes, node, facts);
  std::vector<Group> groups(1);
  if (ke > 1) {
    groups = connected_groups(candidates, node, facts);
  } else {
    for (Candidate& candidate : candidates) groups[0].push_back(&candidate);
  }

  std::vector<Scope> batches;
  for (Group& group : groups) {
    Scope result;  // This is what the last batch leaves.
    for (std::size_t taken = 0; !group.empty(); ++taken) {
      operations.done += 2 * group.size();
      Candidate& next = take_smallest_bucket(group);
      if (next.cells > most_cells || operations.is_over()) return std::nullopt;
      const bool has_enough = taken % ke == 0 && group.size() + 1 >= ke;
      if (taken == 0 || (has_enough && !is_free_to_join(next, result, facts))) {
        batches.emplace_back();
        result = {};
      }
      result.unite(next.bucket);
      result.erase(next.variable);
      batches.back().insert(next.variable);
      eliminate(next, candidates, node, facts, operations);
    }
  }
  return batches;
}

}  // namespace asymdpop
