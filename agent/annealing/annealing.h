#pragma once

#include <functional>
#include <vector>

#include "agent/annealing/scaling.h"

// The secure search: population annealing on shares. No step depends on a secret, and nothing is
// opened here. docs/secure.md#search has the method. Read this folder in this order:
//
//   annealing.cpp  The sweeps: moves, and the judging of assignments.
//   ranking.cpp    Which of two assignments is kept.
//   pricing.cpp    What each cell of a block costs in each assignment.
//   scaling.cpp    How costs of any size become words of 32 bits.
//   true_cost.cpp  What the answer costs before that.
//
// common/annealing has the public schedule, and fits a search to the time.
namespace asymdpop::annealing {

struct Best {
  sharing::SharedBits is_found;             // This one bit says whether it breaks no rule.
  std::vector<sharing::SharedBits> values;  // Each variable has a bit for each value.
};

// Is told after each move how many cells it priced.
using OnMove = std::function<void(std::uint64_t cells)>;

sharing::Task<Best> anneal(sharing::Member& member, const SharedProblem& problem, SearchSize size,
                           std::uint64_t random_seed, OnMove on_move);

// Returns what the values truly cost, in kTrueBytes.
sharing::Task<sharing::Shared<sharing::Wide>> true_cost(
    sharing::Member& member, const SharedProblem& problem,
    const std::vector<sharing::SharedBits>& values);

}  // namespace asymdpop::annealing
