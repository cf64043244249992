#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "common/table/table.h"

// A limit in a pruned run. Each unit of its sum has a price in the tables, which makes them favour
// what fits. A candidate pays the price back as slack where it leaves some of the limit unused, so
// every assignment still costs just the bound and its slack.
namespace asymdpop::pruning {

// Sums and their widths are below this, so that a few can be added without a check.
inline constexpr Cost kLargestSum = Cost{1} << 59;

struct Term {
  std::uint32_t limit = 0;
  Table weights;
};

// What the terms of a limit can add up to: from `least` to `least + width`.
struct SumRange {
  Cost least = 0;
  Cost width = 0;

  // Throws an Error if the result is too large.
  void add(SumRange more) {
    least = add_costs(least, more.least);
    width = add_costs(width, more.width);
    if (std::max({least, -least, width}) >= kLargestSum) throw_cost_overflow();
  }
};

// The slack for each unit by which a limit's sum ends below 0, and above it.
template <typename Number>
struct Slopes {
  Number below = 0;
  Number above = 0;

  // Returns the least slack of a sum in that range.
  Number slack(SumRange range) const {
    if (range.least > 0) return above * static_cast<Number>(range.least);
    return below * static_cast<Number>(std::max<Cost>(0, -range.least - range.width));
  }
};

// These are exact, and wide enough for any product. Whatever passes a rule has kForbidden or more.
using ExactSlopes = Slopes<__int128>;

inline ExactSlopes exact_slopes(Cost price, Cost scale, bool is_priced) {
  return {price, is_priced ? scale - price : kForbidden};
}

}  // namespace asymdpop::pruning
