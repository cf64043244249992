#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "common/base/numeral.h"
#include "common/problem/cost.h"

namespace asymdpop {

// One cost: `units` of 10^-places. Infinities are kForbidden and -kForbidden.
struct Decimal {
  Cost units = 0;
  int places = 0;
  bool rounded = false;  // More than floating-point noise was lost to fit kMostDecimals.

  bool operator==(const Decimal&) const = default;
};

// Reads "12", "-0.25", "1e3", ".inf" or "-infinity" exactly, at the fewest places that hold it.
// Returns nothing if `text` is no number, and throws an Error if it is too large for a cost.
std::optional<Decimal> parse_decimal(std::string_view text);

// Returns the shortest decimal within floating-point noise of `number`. Throws an Error if that is
// NaN or too large for a cost.
Decimal to_decimal(double number);
Decimal to_decimal(std::int64_t number);

// Reads all of `text` as a number of the given type, with an optional sign, or returns nothing.
template <typename Number>
std::optional<Number> parse_number(std::string_view text) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  return read_numeral<Number>(text);
}

}  // namespace asymdpop
