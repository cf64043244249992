#include "agent/core/meters.h"

#include <algorithm>

namespace asymdpop {

void Meters::note_table(const Table& table) {
  const auto dims = std::ranges::count_if(
      table.dimensions, [](const Dimension& dimension) { return dimension.size > 1; });
  max_table_dims = std::max(max_table_dims, static_cast<std::uint32_t>(dims));
  max_table_cells = std::max(max_table_cells, table.cell_count());
}

}  // namespace asymdpop
