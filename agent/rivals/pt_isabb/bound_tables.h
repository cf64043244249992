#pragma once

#include <span>

#include "agent/core/node.h"

// PT-ISABB's inference phase. Its tables count each function from its least entry.
namespace asymdpop {

// Returns the lower bound on a branch, over the node and some of its ancestors: the child's table
// plus the node's own sides towards the branch, with the branch's variables minimised out.
Table bound_on_branch(const NodeSetup& setup, Rank child, Table from_child);

// Returns the node's sides towards its ancestors plus the bounds on its branches, with the highest
// ancestors minimised out until at most k_p dimensions are left.
Table table_for_parent(const NodeSetup& setup, std::span<const Table> branch_bounds);

}  // namespace asymdpop
