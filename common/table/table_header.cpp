#include "common/table/table_header.h"

#include <algorithm>

#include "common/problem/sealed_cell.h"

namespace asymdpop {
namespace {

// This is far more than any table has, unless nearly all have one value.
constexpr int kMostDimensions = 4096;

double checked_cell_count(const wire::TableHeader& header) {
  const int count = header.variables_size();
  expect(count <= kMostDimensions && header.sizes_size() == count &&
             (header.firsts().empty() || header.firsts_size() == count),
         "a table's lists of variables and sizes do not match");
  expect(Scope::of(header.variables()).size() == static_cast<std::size_t>(count),
         "a table names a variable twice");
  const std::uint32_t width = header.cell_bytes();
  expect(header.padded() ? width == sizeof(SealedCell) : width == 2 || width == 4 || width == 8,
         "a table has an unknown cell width");
  expect(header.highest() < kInfinity<std::uint64_t> && cell_bytes_for(header.highest()) <= width &&
             header.offset() >= -kLargestCost && header.offset() <= kLargestCost,
         "a table's costs are out of range");
  double cells = 1;
  for (const std::uint32_t size : header.sizes()) {
    expect(size > 0, "a table has an empty dimension");
    cells *= size;
  }
  return cells;
}

}  // namespace

void describe_table(const Table& table, wire::TableHeader& header) {
  const bool is_slice = std::ranges::any_of(
      table.dimensions, [](const Dimension& dimension) { return dimension.first != 0; });
  for (const Dimension& dimension : table.dimensions) {
    header.add_variables(dimension.variable);
    header.add_sizes(dimension.size);
    if (is_slice) header.add_firsts(dimension.first);
  }
  header.set_cell_bytes(table.cell_bytes);
  header.set_offset(table.offset);
  header.set_highest(table.highest);
  header.set_padded(table.padded);
}

std::vector<Table> allocate_tables(const wire::PeerHeader& head, std::uint64_t most_cells,
                                   const MemoryBudget& budget) {
  double cells = 0;
  for (const wire::TableHeader& header : head.tables()) cells += checked_cell_count(header);
  expect(cells <= static_cast<double>(most_cells), "its tables are larger than the plan allows");

  std::vector<Table> tables;
  for (const wire::TableHeader& header : head.tables()) {
    std::vector<Dimension> dimensions(header.variables_size());
    for (int i = 0; i < header.variables_size(); ++i) {
      dimensions[i] = {header.variables(i), header.sizes(i),
                       header.firsts().empty() ? 0 : header.firsts(i)};
    }
    Table& table = tables.emplace_back(Table::allocate(dimensions, header.cell_bytes(), budget));
    table.offset = header.offset();
    table.highest = header.highest();
    table.padded = header.padded();
  }
  return tables;
}

std::vector<std::span<std::byte>> places_for_cells(const std::vector<Table>& tables) {
  std::vector<std::span<std::byte>> places;
  places.reserve(tables.size());
  for (const Table& table : tables) places.emplace_back(table.memory.get(), table.byte_count());
  return places;
}

}  // namespace asymdpop
