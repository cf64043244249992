#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "common/table/table.h"

// An elimination is a nest of loops around one vector operation on a row: a contiguous run of
// result cells. This part chooses the row, the loops, and how each input reaches the vector unit.
namespace asymdpop::kernel {

using Dimensions = std::vector<Dimension>;

double cells_of(std::span<const Dimension> dimensions);

struct Variables {
  Dimensions kept;  // The one that will be eliminated soonest comes first.
  Dimensions batch;
};

Variables sort_variables(std::span<const Table> inputs, const Scope& batch,
                         std::span<const Rank> soonest_first);

// Where the cells of one row lie in a table: in runs of equal length.
struct RowMap {
  std::uint64_t run = 1;
  bool repeats = false;  // A run is one cell repeated, not neighbouring cells.
  std::vector<std::uint64_t> starts;
};

// One term of the row operation. It reads a table in place if that holds whole rows. Otherwise its
// members are added up in a small buffer, row by row, which is refilled as the outer loops move on.
struct Operand {
  struct Member {
    const Table* table = nullptr;
    std::vector<std::uint64_t> strides;  // There is one for each loop.
    RowMap row;
  };

  std::vector<Member> members;
  bool in_place = false;
  bool constant_along_row = false;  // If set, its rows have one cell.
  std::size_t first_buffered_loop = 0;
  std::uint64_t buffer_cells = 0;
  // For each loop, these hold the step in the table or the buffer, and the step in a number that
  // changes whenever the buffer must be refilled.
  std::vector<std::uint64_t> strides;
  std::vector<std::uint64_t> refill_strides;
};

// The sizes in memory that a layout must suit.
struct Footprint {
  std::uint32_t cell_bytes = 0;
  double buffer_bytes = 0;  // Each operand's buffer should stay within this size.
};

struct Layout {
  Dimensions result;
  std::uint64_t row_cells = 1;
  // The kept variables outside the row are the outer loops, and the batch the inner ones. The row
  // operation itself runs the last loop, which has size 1 if there is no batch.
  Dimensions loops;
  std::size_t first_batch_loop = 0;
  std::vector<Operand> operands;
};

// Returns a layout that points into `inputs`, which must outlive it.
Layout choose_layout(std::span<const Table> inputs, const Variables& variables,
                     const Footprint& footprint);

}  // namespace asymdpop::kernel
