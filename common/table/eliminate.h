#pragma once

#include <atomic>
#include <cstdint>
#include <exception>
#include <span>
#include <vector>

#include "common/table/table.h"

namespace asymdpop {

// What the kernel may use, and how another thread follows and stops it.
struct Workspace {
  MemoryBudget budget;
  unsigned threads = 1;
  std::atomic<bool> cancelled = false;
  std::atomic<std::uint64_t> cells_done = 0;  // This rises while an elimination runs.
};

class Cancelled : public std::exception {
 public:
  const char* what() const noexcept override { return "the computation was cancelled"; }
};

// Returns the minimum over `batch` of the sum of `inputs`, without building their join. The result
// has all their other variables, in whichever order is quickest. `soonest_first` may name those in
// the order in which they will be eliminated, which makes later steps quicker too. Requires inputs
// that are not padded and agree on each variable's size.
Table eliminate(std::span<const Table> inputs, const Scope& batch, Workspace& workspace,
                std::span<const Rank> soonest_first = {});

// Adds to `assignment` the values of `batch` that minimise the sum of `inputs`. Of equal choices it
// takes the first in rank order. Requires values for the inputs' other variables.
// Returns the number of table accesses.
std::uint64_t choose_best(std::span<const Table> inputs, const Scope& batch, Workspace& workspace,
                          Assignment& assignment);

}  // namespace asymdpop
