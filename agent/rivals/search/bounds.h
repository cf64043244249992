#pragma once

#include <cstdint>

#include "common/base/error.h"
#include "common/problem/cost.h"

// Search counts each function from its least entry, so that no cost is negative and the cost of a
// partial assignment bounds that of the whole. Such costs reach twice as far as kLargestCost.
namespace asymdpop {

inline Cost plus(Cost left, Cost right) {
  if (left == kForbidden || right == kForbidden) return kForbidden;
  if (left >= kForbidden - right) throw_cost_overflow();
  return left + right;
}

// Returns what `bound` leaves once `spent` is paid.
inline Cost remaining(Cost bound, Cost spent) {
  if (spent >= bound) return 0;
  return bound == kForbidden ? kForbidden : bound - spent;
}

inline Cost received_cost(std::uint64_t cost) {
  expect(cost <= static_cast<std::uint64_t>(kForbidden), "a cost is out of range");
  return static_cast<Cost>(cost);
}

}  // namespace asymdpop
