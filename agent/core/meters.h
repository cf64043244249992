#pragma once

#include <cstdint>

#include "agent/core/disclosure.h"
#include "common/table/table.h"

namespace asymdpop {

// What an agent's nodes count in one attempt. Messages and bytes are counted for them.
struct Meters {
  std::uint64_t nclo = 0;  // A node adds one for each access to a table.
  std::uint64_t cells_visited = 0;
  std::uint32_t max_table_dims = 0;
  std::uint64_t max_table_cells = 0;
  Disclosure disclosure;

  // A node calls this for each table that it holds or makes.
  void note_table(const Table& table);
};

}  // namespace asymdpop
