#pragma once

#include <vector>

#include "agent/annealing/pricing.h"
#include "common/annealing/search_size.h"
#include "common/annealing/units.h"
#include "common/circuit/word_width.h"

namespace asymdpop::annealing {

// A true cost counts modulo 2 to the power of this many bytes.
inline constexpr unsigned kTrueBytes = kCellForSearch.cost_bytes;
static_assert(8 * kTrueBytes == Units::kShift + 32);

// A problem's tables, in the order of its Shape's limits and terms.
template <typename Word>
struct SharedTables {
  std::vector<SharedTable<Word>> costs;  // Each is the sum of all functions on its scope.
  std::vector<std::vector<SharedTable<Word>>> limits;
};

// What the agents gave the committee. No cost is negative.
struct SharedProblem {
  Shape shape;
  SharedTables<sharing::Wide> tables;
  // For each table of costs, this counts the functions that forbid each cell.
  std::vector<SharedTable<std::uint32_t>> rules;
  // First comes the sum of the ranges of all costs. Then each limit has that of its terms'
  // magnitudes.
  sharing::Shared<sharing::Wide> sizes;
};

// The tables in the search's Units. The terms of a rule are rounded up, so a sum that is too high
// stays so.
struct ScaledTables : SharedTables<std::uint32_t> {
  std::vector<std::vector<SharedTable<std::uint32_t>>> precise_limits;  // A priced one is empty.
};

sharing::Task<ScaledTables> scale(sharing::Member& member, const SharedProblem& problem,
                                  SearchSize size);

}  // namespace asymdpop::annealing
