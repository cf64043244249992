#include "agent/asymdpop/gnle.h"

#include <algorithm>

#include "agent/asymdpop/schedule_builder.h"

namespace asymdpop {
namespace {

// The paper finds EV with counters. Here the seed names the site of each variable.
Scope variables_to_eliminate(const ScheduleBuilder& node, const Slots& terms,
                             const VariableFacts& facts) {
  Scope sited_here;
  for (const Rank variable : node.joint_scope(terms)) {
    if (facts.site[variable] == node.node()) sited_here.insert(variable);
  }
  return sited_here;
}

}  // namespace

std::optional<Schedule> schedule_gnle(NodeTables tables, const ScheduleRequest& request) {
  ScheduleBuilder node(std::move(tables), request);
  const std::vector<NodeTables::Branch>& branches = node.branches();
  Slots util;                                       // These are the terms of util_i.
  std::vector<Slots> branch_util(branches.size());  // These are the terms of each util_i^c.

  // Line 4: a branch starts with its child's table.
  Slot slot = 0;
  for (std::size_t branch = 0; branch < branches.size(); ++branch) {
    for (Slot left = branches[branch].tables; left > 0; --left) {
      branch_util[branch].push_back(slot++);
    }
  }

  // Lines 1, 5 and 6: a function on a descendant joins that one's branch, and any other util_i.
  for (; node.is_function(slot); ++slot) {
    const Rank deepest = node.scope(slot).empty() ? node.node() : node.scope(slot).deepest();
    const auto after = std::ranges::upper_bound(branches, deepest, {}, &NodeTables::Branch::child);
    (after == branches.begin() ? util : branch_util[after - branches.begin() - 1]).push_back(slot);
  }

  // Line 7: EV(a_i, a_c) leaves each branch, and what remains joins util_i.
  for (const Slots& terms : branch_util) {
    const Scope eliminated =
        variables_to_eliminate(node, terms, request.facts).without({node.node()});
    if (eliminated.empty()) {
      util.insert(util.end(), terms.begin(), terms.end());
    } else {
      util.push_back(node.eliminate(terms, eliminated));
    }
  }

  // Lines 3 and 12: util_i goes up as one table. The node eliminates its own variable first if no
  // ancestor holds a function on it, as the root does in line 14.
  const Scope own = variables_to_eliminate(node, util, request.facts);
  const Slot sent = util.size() == 1 && own.empty() ? util.front() : node.eliminate(util, own);
  return std::move(node).finish({sent});
}

}  // namespace asymdpop
