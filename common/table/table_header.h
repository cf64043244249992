#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "common/table/table.h"
#include "proto/peer.pb.h"

namespace asymdpop {

void describe_table(const Table& table, wire::TableHeader& header);

// Returns the tables that `head` announces, with their cells still to be filled in. Throws
// ProtocolError, before it allocates anything, if a header is malformed or all have more than
// `most_cells`.
std::vector<Table> allocate_tables(const wire::PeerHeader& head, std::uint64_t most_cells,
                                   const MemoryBudget& budget);

// Returns the memory of each table's cells, in order, for the network to fill.
std::vector<std::span<std::byte>> places_for_cells(const std::vector<Table>& tables);

}  // namespace asymdpop
