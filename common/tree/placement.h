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
    Rank holder = 0;  // This node knows it at the start.
    Rank user = 0;  // This node puts it into a table. It is the holder, unless that hands it down.
  };

  PseudoTree tree;
  std::vector<AgentIndex> agent;    // This has the host of each rank.
  std::vector<Function> functions;  // They are in the order of the structure.
  VariableFacts facts;
  std::vector<Rank> cuts;  // The run conditions on these. The first changes most slowly.
  std::vector<std::uint32_t> cut_sizes;  // These are the sizes of their domains.
};

// Requires a structure that has its helpers.
Placement place(const Structure& structure, PseudoTree tree, const AlgorithmTraits& algorithm,
                const std::vector<VariableIndex>& cuts);

}  // namespace asymdpop
