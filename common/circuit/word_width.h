#pragma once

#include <array>
#include <bit>
#include <cstdint>

#include "common/sharing/shares.h"

namespace asymdpop {

// A sum may be up to this many times infinity. It is clamped before it could become more.
inline constexpr std::uint32_t kMostInfinities = 63;

// The words in which secure mode adds costs. Each function is counted from its least entry, and a
// forbidden entry is a power of two above all finite totals.
struct WordWidth {
  unsigned bytes = 0;

  // The bits above it are for the multiples of infinity, and for a sign.
  constexpr unsigned infinity_bit() const {
    return 8 * bytes - std::bit_width(kMostInfinities) - 1;
  }
  constexpr sharing::Wide infinity() const { return sharing::Wide{1} << infinity_bit(); }
  // Returns the bit that has the sign of the difference of two sums that are at most `infinities`.
  constexpr unsigned sign_bit(std::uint32_t infinities) const {
    return infinity_bit() + std::bit_width(infinities);
  }
  constexpr unsigned bytes_in_memory() const { return bytes <= 4 ? 4 : std::bit_ceil(bytes); }
};

// A run takes the first in which the ranges of all functions add up to less than infinity.
inline constexpr std::array<WordWidth, 5> kWordWidths{{{2}, {3}, {4}, {6}, {9}}};

// An owner shares each cell as a cost, and a number that is 1 if it forbids.
struct CellFormat {
  unsigned cost_bytes = 0;
  unsigned flag_bytes = 0;

  constexpr unsigned bytes() const { return cost_bytes + flag_bytes; }
};
inline constexpr CellFormat kCellForElimination{kWordWidths.back().bytes, 1};
inline constexpr CellFormat kCellForSearch{11, 4};  // It multiplies costs, and counts broken rules.

// An input has two wide numbers, three more for each of these functions, and then all cells.
template <typename Function>
bool has_own_numbers(const Function& function) {
  return function.shared() || function.limit() > 0;
}

template <typename Functions, typename CellsOf>
double input_bytes(const Functions& functions, CellFormat format, CellsOf cells_of) {
  double bytes = 2 * sizeof(sharing::Wide);
  for (const auto& function : functions) {
    bytes += cells_of(function) * format.bytes() +
             (has_own_numbers(function) ? 3 * sizeof(sharing::Wide) : 0);
  }
  return bytes;
}

// The sums of ranges, and the digests of shared functions, are below 2 to this power.
inline constexpr unsigned kSummarySignBit = 120;

}  // namespace asymdpop
