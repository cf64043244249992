#pragma once

#include <cstdint>

#include "common/base/error.h"

namespace asymdpop {

// How much a secure search does.
struct SearchSize {
  static constexpr std::uint32_t kMostPopulation = 2048;
  static constexpr std::uint32_t kMostSweeps = 400;
  static constexpr std::uint32_t kMostPairCells = 400;

  std::uint32_t population = 1;  // So many assignments go side by side.
  std::uint32_t sweeps = 2;      // Each moves every variable once.
  std::uint32_t pair_cells = 0;  // Two variables move together only if they have no more.
  // Up to so many comparisons at once take the carry tree. That affects only the time.
  std::uint32_t most_for_tree = 0;
};

inline Error nothing_found() {
  return {
      Status::not_found,
      "the search found no assignment that breaks no rule, which is no proof that there is none; "
      "give --search more seconds, or loosen a rule"};
}

}  // namespace asymdpop
