#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include "agent/core/local_plan.h"
#include "common/problem/entropy_loss.h"

namespace asymdpop {

// Counts the entries of private functions that other agents learn, for the paper's entropy loss.
// The counts go to the agent's log, never to the coordinator. Nothing is counted unless it is on,
// as that can take a pass over a large table. Shared functions never count.
class Disclosure {
 public:
  explicit Disclosure(bool is_on = false) : is_on_(is_on) {}

  bool is_on() const { return is_on_; }

  // Another agent now knows this cell of the function's table.
  void reveal(const HeldFunction& function, std::uint64_t cell);
  void reveal_all(const HeldFunction& function);
  // Another agent gets `sum`, of which the function is a term. By the paper's rule it learns all
  // entries if the function is the only term, and otherwise those that add to a cell that is zero.
  void reveal_in_sum(const HeldFunction& function, const Table& sum, bool is_only_term);
  // This agent has learnt entries whose owners cannot know it.
  void learn(std::uint64_t entries) { counts_.learnt += entries; }

  EntropyCounts counts(const Problem& share) const;

 private:
  // A function may come in slices, which never overlap.
  using CellsBySlice = std::map<std::vector<Dimension>, std::vector<bool>>;

  bool counts_for(const HeldFunction& function) const { return is_on_ && function.private_index; }

  bool is_on_;
  std::map<std::uint32_t, CellsBySlice> revealed_;
  EntropyCounts counts_;
};

}  // namespace asymdpop
