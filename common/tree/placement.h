#pragma once

#include <vector>

#include "common/tree/pseudo_tree.h"
#include "common/tree/scope.h"
#include "common/tree/strategy.h"
#include "common/tree/structure.h"

namespace asymdpop {

// Where on a pseudo-tree each function starts and each variable is eliminated.
struct Placement {
  struct Function {
    Scope scope;
    Rank holder = 0;  // The node that knows it at the start.
    Rank user = 0;    // The node that puts it into a table: the holder, unless it is handed down.
  };

  PseudoTree tree;
  std::vector<AgentIndex> agent;    // By rank.
  std::vector<Function> functions;  // As in the structure.
  VariableFacts facts;
  std::vector<Rank> cuts;  // The variables conditioned on, the slowest to change first.
  std::vector<std::uint32_t> cut_sizes;  // The sizes of their domains.
};

// Requires a structure that has its helpers.
Placement place(const Structure& structure, PseudoTree tree, const AlgorithmTraits& algorithm,
                const std::vector<VariableIndex>& cuts);

}  // namespace asymdpop
