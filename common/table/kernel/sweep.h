#pragma once

#include <cstdint>
#include <limits>

#include "common/table/eliminate.h"
#include "common/table/kernel/layout.h"

namespace asymdpop::kernel {

// The range of a table's finite cells. If there is none, `lowest` is above `highest`.
struct CellRange {
  std::uint64_t lowest = std::numeric_limits<std::uint64_t>::max();
  std::uint64_t highest = 0;
};

// Runs the loops of `layout`, on several threads if they are long, and writes the cells of
// `result`.
CellRange sweep(const Layout& layout, const Table& result, Workspace& workspace);

}  // namespace asymdpop::kernel
