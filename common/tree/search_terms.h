#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "common/tree/scope.h"

// What the sites of a pruned run and its planner must agree on about the search.
namespace asymdpop {

// No table has more cells, so a position in one fits in 32 bits.
inline constexpr std::uint64_t kMostCap = std::uint64_t{1} << 31;
inline constexpr std::uint32_t kMostRows = 1 << 18;
inline constexpr unsigned kSmoothingSweeps = 100;

// Work is counted, not timed, so that a seed always gives the same run. One step is about a
// nanosecond of a typical machine.
inline constexpr std::uint64_t kWorkPerBatch = 2'000;
inline constexpr std::uint64_t kWorkPerMessage = 80'000;
inline constexpr std::uint64_t kWorkPerByteSent = 3;
inline constexpr std::uint64_t kWorkPerSurvivor = 8;
inline constexpr std::uint64_t kWorkPerRowPassed = 20;

// Returns the work of finding the slack of each of a variable's `values`, for one candidate.
constexpr std::uint64_t work_per_row(std::size_t tables, std::uint32_t values) {
  return 8 + tables * (2 + values / 16);
}

// Returns what a bucket keeps about the variables of its context: their costs in diffusion, and
// later their places in a candidate.
inline std::uint64_t bytes_for_context(const std::vector<Rank>& context,
                                       const VariableFacts& facts) {
  std::uint64_t bytes = 0;
  for (const Rank variable : context) bytes += 120 + std::uint64_t{8} * facts.size[variable];
  return bytes;
}

// A survivor is a candidate with one more value. It is held twice while survivors are sorted.
inline constexpr std::uint64_t kBytesPerSurvivor = 32;

}  // namespace asymdpop
