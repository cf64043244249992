#pragma once

#include <cstdint>
#include <vector>

#include "common/table/table.h"
#include "proto/peer.pb.h"

namespace asymdpop {

void describe_table(const Table& table, wire::TableHeader& header);

// The tables that `head` announces, with their cells still to be filled in. Throws ProtocolError,
// before it allocates anything, if a header is malformed or all have more than `most_cells`.
std::vector<Table> allocate_tables(const wire::PeerHeader& head, std::uint64_t most_cells,
                                   const MemoryBudget& budget);

// Where those cells go, in order.
std::vector<std::span<std::byte>> places_for_cells(const std::vector<Table>& tables);

}  // namespace asymdpop
