#pragma once

#include <optional>

#include "coordinator/planner/tree_scorer.h"

namespace asymdpop {

// Returns the best of the heuristic orders, improved by annealing, or nothing if all are hopeless.
std::optional<Candidate> search_tree(TreeScorer& scorer, std::uint64_t seed);

// Improves the tree for the candidate's cut variables, for a time in proportion to its work.
Candidate anneal(TreeScorer& scorer, Candidate start, std::uint64_t seed);

}  // namespace asymdpop
