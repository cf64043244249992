#pragma once

#include <limits>

#include "common/expression/object.h"

namespace asymdpop::expression {

// What a formula may be wherever it has a value. It may allow for more than can happen.
struct Range {
  enum Type : unsigned { number = 1, text = 2, set = 4, list = 8, other = 16 };  // NaN is `other`.

  unsigned types = 0;
  // These bound its finite numbers.
  double low = std::numeric_limits<double>::infinity();
  double high = -std::numeric_limits<double>::infinity();
  bool has_infinity = false;
  bool has_minus_infinity = false;
  bool may_fail = false;  // If not, its own operation succeeds wherever its operands do.

  bool is_only(unsigned allowed) const { return (types & ~allowed) == 0; }
};

class Trace;

// Sums, comparisons and the like get their range from those of their operands, however many
// variables they have. Any other formula is searched. Throws an Error if that takes too long.
Range range_of(Trace& trace, const Object& formula);

}  // namespace asymdpop::expression
