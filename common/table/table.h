#pragma once

#include <bit>
#include <boost/container/flat_map.hpp>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "common/problem/cost.h"
#include "common/table/memory_budget.h"
#include "common/tree/scope.h"

namespace asymdpop {

static_assert(std::endian::native == std::endian::little, "cells travel as they lie in memory");

// For each variable that has a value, the position of that value in its domain.
using Assignment = boost::container::flat_map<Rank, std::uint32_t>;

struct Dimension {
  Rank variable = 0;
  std::uint32_t size = 0;
  std::uint32_t first = 0;  // A slice starts at this position of the domain, and all else at 0.

  auto operator<=>(const Dimension&) const = default;
};

// The cell that means "forbidden". Wide cells leave their top bit free, so a sum cannot wrap.
template <typename Cell>
inline constexpr Cell kInfinity = static_cast<Cell>(~Cell{0}) >> (sizeof(Cell) == 2 ? 0 : 1);

// Returns the narrowest of 2, 4 and 8 bytes in which `highest` is finite.
std::uint32_t cell_bytes_for(std::uint64_t highest);

// Calls `action` with a zero of the cell type that has `cell_bytes` bytes.
template <typename Action>
decltype(auto) with_cell_type(std::uint32_t cell_bytes, Action&& action) {
  if (cell_bytes == 2) return action(std::uint16_t{});
  if (cell_bytes == 4) return action(std::uint32_t{});
  return action(std::uint64_t{});
}

// A table of costs to minimise, over some variables. Copies share their cells, which must not
// change once the code that fills them has handed the table on.
struct Table {
  std::vector<Dimension> dimensions;  // The outermost comes first.
  std::uint32_t cell_bytes = 2;
  Cost offset = 0;            // A finite cell stands for offset + cell.
  std::uint64_t highest = 0;  // No finite cell is larger.
  bool padded = false;        // If set, the cells are sealed mode's SealedCells, not costs.
  std::shared_ptr<std::byte[]> memory;

  // Returns a table whose cells are not yet written.
  static Table allocate(std::vector<Dimension> dimensions, std::uint32_t cell_bytes,
                        const MemoryBudget& budget);
  // Returns a table of `costs`, which has one entry per cell and may hold kForbidden.
  static Table from_costs(std::vector<Dimension> dimensions, std::span<const Cost> costs,
                          const MemoryBudget& budget);

  std::uint64_t cell_count() const;
  std::uint64_t byte_count() const { return cell_count() * cell_bytes; }
  Scope scope() const;
  // Returns the distance between cells that differ by one in `variable`. It is 0 if the table lacks
  // the variable or covers only one of its values.
  std::uint64_t stride(Rank variable) const;
  std::vector<std::uint64_t> strides(std::span<const Dimension> along) const;

  template <typename Cell>
  Cell* cells() const {
    return reinterpret_cast<Cell*>(memory.get());
  }

  Cost cost(std::uint64_t cell) const;
  // Requires a value that the table covers for each of its variables.
  Cost cost(const Assignment& assignment) const;
};

// Returns the part of `table` that agrees with `assignment`. Each variable that it fixes stays, as
// a dimension of size 1. Requires values that the table covers.
Table slice(const Table& table, const Assignment& assignment, const MemoryBudget& budget);

// Returns, for each cell of a table over `dimensions`, the sum of its positions times `strides`.
std::vector<std::uint64_t> cell_offsets(std::span<const Dimension> dimensions,
                                        std::span<const std::uint64_t> strides);

}  // namespace asymdpop
