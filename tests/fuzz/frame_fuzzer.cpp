// The way from frames to tables: the channel, the head's decoding and the tables' allocation.

#include <fuzzer/FuzzedDataProvider.h>

#include "common/net/channel.h"
#include "common/table/table_header.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace asymdpop;
  const MemoryBudget budget;
  std::vector<Table> tables;
  const auto on_head = [&](const std::string& bytes) {
    wire::PeerHeader head;
    expect(head.ParseFromString(bytes), "it cannot be decoded");
    tables = allocate_tables(head, 1000, budget);
    return places_for_cells(tables);
  };
  const auto on_complete = [&tables] {
    for (const Table& table : tables) table.cost(table.cell_count() - 1);
  };
  Channel channel(1, 1 << 16, {on_head, on_complete});

  FuzzedDataProvider input(data, size);
  try {
    for (bool is_whole = true; is_whole && input.remaining_bytes() > 0;) {
      wire::Frame header;
      if (!header.ParseFromString(input.ConsumeRandomLengthString())) break;
      const std::string chunk = input.ConsumeRandomLengthString();
      is_whole = channel.receive(header, std::as_bytes(std::span(chunk)));
    }
  } catch (const ProtocolError&) {
  } catch (const Error&) {
  }
  return 0;
}
