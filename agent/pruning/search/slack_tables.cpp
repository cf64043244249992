#include "agent/pruning/search/slack_tables.h"

#include <algorithm>
#include <atomic>
#include <utility>

#include "common/base/threads.h"
#include "common/tree/search_terms.h"

namespace asymdpop::pruning {
namespace {

// Copies cells that lie as [outer][value][inner] so that they lie as [outer][inner][value].
template <typename Cell, typename Source>
void turn_values_inwards(const Table& source, std::uint64_t values, std::uint64_t inner,
                         Cell* out) {
  const Source* const end = source.cells<Source>() + source.cell_count();
  for (const Source* block = source.cells<Source>(); block != end; block += values * inner) {
    for (std::uint64_t place = 0; place < inner; ++place) {
      for (std::uint64_t value = 0; value < values; ++value) {
        const Source cell = block[value * inner + place];
        *out++ = cell >= kInfinity<Source> ? kInfinity<Cell> : static_cast<Cell>(cell);
      }
    }
  }
}

}  // namespace

void locate(Lookup& lookup, Rank own, const RowLayout& layout) {
  lookup.coordinates.clear();
  for (const auto& [variable, size, first] : lookup.table.dimensions) {
    const auto stride = static_cast<std::uint32_t>(lookup.table.stride(variable));
    if (variable == own) {
      lookup.value_stride = stride;
    } else if (size > 1) {
      lookup.coordinates.push_back({layout.field_of(variable), stride});
    }
  }
}

SlackTables::SlackTables(std::vector<std::vector<Table>> parts, const BucketShape& shape,
                         const RowLayout& layout, const NodeSetup& setup)
    : shape_(shape), layout_(layout), setup_(setup) {
  std::uint64_t highest = 0;
  for (std::vector<Table>& part : parts) {
    for (Table& table : part) {
      highest += table.highest;
      if (highest >= kInfinity<std::uint64_t>) throw_cost_overflow();
      locate(lookups_.emplace_back(Lookup{std::move(table)}), shape.variable, layout);
    }
    lookups_.back().ends_part = true;
  }
  sum_bytes_ = cell_bytes_for(highest);
}

Survivors SlackTables::expand(const wire::Candidates& candidates, std::uint64_t& dead_ends) {
  // A piece is long enough to repay starting a thread.
  constexpr std::uint64_t kWorkPerPiece = 150'000;
  const std::size_t rows = candidates.groups_size();
  rows_seen_ += rows;
  for (Lookup& lookup : lookups_) {
    if (!lookup.is_packed && is_worth_packing(lookup.table)) pack(lookup);
  }
  setup_.meters.nclo += rows * shape_.values * lookups_.size();
  setup_.meters.cells_visited += rows * shape_.values;
  setup_.workspace.cells_done += rows * shape_.values;

  const Expansion expansion{lookups_, shape_.values, sum_bytes_, candidates};
  const std::size_t pieces =
      std::clamp<std::size_t>(rows * work_per_row(count(), shape_.values) / kWorkPerPiece, 1,
                              std::min<std::size_t>(rows, setup_.workspace.threads));
  // Memory that is not written costs nothing.
  Survivors survivors(rows * shape_.values, boost::container::default_init);
  const auto first_row = [&](std::size_t piece) { return rows * piece / pieces; };
  const auto room_of = [&](std::size_t piece) {
    return survivors.data() + first_row(piece) * shape_.values;
  };
  std::vector<Expanded> found(pieces);
  std::atomic<std::size_t> next = 0;
  work_on_threads(pieces, [&](std::size_t /*thread*/) {
    for (std::size_t piece = 0; (piece = next++) < pieces;) {
      found[piece] = expand_rows(expansion, first_row(piece), first_row(piece + 1), room_of(piece));
    }
  });
  std::size_t count = 0;
  for (std::size_t piece = 0; piece < pieces; ++piece) {
    if (Survivor* place = survivors.data() + count; place != room_of(piece)) {
      std::copy(room_of(piece), room_of(piece) + found[piece].survivors, place);
    }
    count += found[piece].survivors;
    dead_ends += found[piece].dead_ends;
  }
  survivors.resize(count);
  return survivors;
}

// Packing takes a pass over the table, so it waits until as much time has gone into lookups.
bool SlackTables::is_worth_packing(const Table& table) const {
  constexpr std::uint64_t kCellsPerLookup = 3;
  constexpr std::uint64_t kMostCellsToWiden = 1 << 16;
  const std::uint64_t cells = table.cell_count();
  return rows_seen_ * shape_.values * kCellsPerLookup >= cells &&
         (sum_bytes_ <= table.cell_bytes || cells <= kMostCellsToWiden) &&
         cells * sum_bytes_ < setup_.workspace.budget.available() / 4;
}

void SlackTables::pack(Lookup& lookup) const {
  const Table& source = lookup.table;
  Table packed = source;
  const auto own = std::ranges::find(packed.dimensions, shape_.variable, &Dimension::variable);
  std::rotate(own, own + 1, packed.dimensions.end());
  packed.cell_bytes = sum_bytes_;
  packed.memory = setup_.workspace.budget.allocate(packed.byte_count() + kPaddingBytes);
  std::fill_n(packed.memory.get() + packed.byte_count(), kPaddingBytes, std::byte{0});
  with_cell_type(source.cell_bytes, [&]<typename Source>(Source) {
    with_cell_type(sum_bytes_, [&]<typename Cell>(Cell) {
      turn_values_inwards<Cell, Source>(source, shape_.values, std::max(1U, lookup.value_stride),
                                        packed.cells<Cell>());
    });
  });
  lookup.table = std::move(packed);
  lookup.is_packed = true;
  locate(lookup, shape_.variable, layout_);
}

}  // namespace asymdpop::pruning
