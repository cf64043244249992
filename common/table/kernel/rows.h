#pragma once

#include <cstddef>
#include <cstdint>

#include "common/table/kernel/layout.h"

// The innermost loops, compiled for each vector instruction set and chosen at run time.
// Cell is std::uint16_t, std::uint32_t or std::uint64_t.
namespace asymdpop::kernel {

template <typename Cell>
Cell saturating_add(Cell left, Cell right) {
  const std::uint64_t sum = std::uint64_t{left} + right;
  return sum < kInfinity<Cell> ? static_cast<Cell>(sum) : kInfinity<Cell>;
}

// The smallest and largest finite cells seen, lane by lane; the caller folds the lanes at the end.
template <typename Cell>
struct LaneRanges {
  static constexpr std::size_t kLanes = 64 / sizeof(Cell);

  alignas(64) Cell lowest[kLanes];
  alignas(64) Cell above_highest[kLanes];  // A lane is 0 while it has seen only infinity.
};

// out[i] = the minimum over b < batch of constants[b] + the sum over s of streams[s][b][i].
template <typename Cell>
struct RowOperation {
  Cell* out = nullptr;
  std::size_t length = 0;
  std::size_t batch = 0;
  const Cell* constants = nullptr;
  std::size_t stream_count = 0;
  const Cell* const* streams = nullptr;
  const std::uint64_t* stream_strides = nullptr;  // Each is a stream's step from one b to the next.
  bool continues = false;                         // `out` already holds a minimum to improve.
  LaneRanges<Cell>* ranges = nullptr;
};

template <typename Cell>
struct RowFunctions {
  void (*minimise)(const RowOperation<Cell>& operation);
  // Copies the row of `table` that begins at cell `start` to `out`, in the width of Cell.
  void (*fetch)(Cell* out, const Table& table, std::uint64_t start, const RowMap& map);
  void (*add)(Cell* out, const Cell* addend, std::size_t length);
  // Subtracts `amount` from each finite cell.
  void (*lower)(Cell* cells, std::size_t count, Cell amount);
};

struct AllRowFunctions : RowFunctions<std::uint16_t>,
                         RowFunctions<std::uint32_t>,
                         RowFunctions<std::uint64_t> {};

// Returns the functions for the best instruction set that this processor has.
const AllRowFunctions& best_row_functions();

template <typename Cell>
const RowFunctions<Cell>& row_functions() {
  return best_row_functions();
}

}  // namespace asymdpop::kernel
