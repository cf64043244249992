#pragma once

#include "common/problem/cost.h"

namespace asymdpop {

// A cost as sealed mode adds it up, modulo 2^128. A forbidden cost is a fresh random number, so a
// sum that holds one is noise: it shows neither its other terms nor how many of them forbid.
using SealedCell = __uint128_t;

inline SealedCell to_sealed_cell(Cost finite) { return static_cast<__int128_t>(finite); }

// Returns whether `cell`, read as a signed number, is at most `bound` away from zero.
inline bool is_within(SealedCell cell, SealedCell bound) { return cell + bound <= 2 * bound; }

// Returns the cost that a sum without pads stands for. Noise passes for a cost by a chance of
// 2^-65.
inline Cost cost_in(SealedCell sum) {
  return is_within(sum, kLargestCost) ? static_cast<Cost>(sum) : kForbidden;
}

}  // namespace asymdpop
