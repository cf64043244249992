#include "common/table/kernel/layout.h"

#include <algorithm>

#include "common/table/kernel/row_choice.h"

namespace asymdpop::kernel {
namespace {

// Shorter runs are quicker to gather cell by cell.
constexpr std::uint64_t kShortestRun = 8;

// Inputs that will be one operand.
struct Group {
  std::vector<const Table*> tables;
  Scope loop_variables;
  double rows = 1;  // There is a row for each assignment of those variables.
  bool in_place = false;
  bool constant_along_row = false;
};

RowMap map_row(const Table& table, const Dimensions& row) {
  const std::vector<std::uint64_t> strides = table.strides(row);
  RowMap map{.repeats = !row.empty() && strides.back() == 0};
  std::size_t outside_run = row.size();
  while (outside_run > 0 && strides[outside_run - 1] == (map.repeats ? 0 : map.run)) {
    map.run *= row[--outside_run].size;
  }
  if (map.run < kShortestRun) {
    map.run = 1;
    outside_run = row.size();
  }
  map.starts = cell_offsets(std::span(row).first(outside_run), strides);
  return map;
}

// Inputs share a buffer if that adds no rows to it, or leaves it small and quick to fill.
bool try_merging(Group& group, const Group& input, const Layout& layout,
                 const Footprint& footprint) {
  if (group.in_place || group.constant_along_row != input.constant_along_row) return false;
  double rows = group.rows;
  for (const Dimension& loop : layout.loops) {
    const bool is_new = input.loop_variables.contains(loop.variable) &&
                        !group.loop_variables.contains(loop.variable);
    if (is_new) rows *= loop.size;
  }
  const double row_cells = group.constant_along_row ? 1 : static_cast<double>(layout.row_cells);
  const bool is_small = rows * row_cells * footprint.cell_bytes <= footprint.buffer_bytes;
  const bool is_quick = rows * 32 <= cells_of(layout.loops);
  if (rows > input.rows && !(is_small && is_quick)) return false;
  group.tables.push_back(input.tables.front());
  group.loop_variables.unite(input.loop_variables);
  group.rows = rows;
  return true;
}

// The groups with most rows come first.
std::vector<Group> group_inputs(std::span<const Table> inputs, const Layout& layout,
                                const Dimensions& row, const Footprint& footprint) {
  std::vector<Group> singles;
  for (const Table& input : inputs) {
    Group& single = singles.emplace_back(Group{.tables = {&input}});
    for (const Dimension& loop : layout.loops) {
      if (input.stride(loop.variable) == 0) continue;
      single.loop_variables.insert(loop.variable);
      single.rows *= loop.size;
    }
    single.constant_along_row = std::ranges::none_of(
        row, [&input](const Dimension& along) { return input.stride(along.variable) != 0; });
    const bool is_large = static_cast<double>(input.byte_count()) > footprint.buffer_bytes / 4;
    single.in_place = is_large && input.cell_bytes == footprint.cell_bytes &&
                      (single.constant_along_row || holds_whole_rows(input, row));
  }
  std::ranges::stable_sort(singles, std::greater(), &Group::rows);

  std::vector<Group> groups;
  for (Group& single : singles) {
    const auto takes_it = [&](Group& group) {
      return try_merging(group, single, layout, footprint);
    };
    if (single.in_place || std::ranges::none_of(groups, takes_it)) {
      groups.push_back(std::move(single));
    }
  }
  return groups;
}

// Orders the kept loops from the inside out. The next is one that the input which costs most to
// read lacks, so that what was read is used again, or else the one with its closest cells.
void order_loops(Layout& layout, const std::vector<Group>& groups, const Footprint& footprint) {
  std::vector<std::pair<double, const Group*>> burdens;
  for (const Group& group : groups) {
    const double bytes = group.rows * static_cast<double>(layout.row_cells) * footprint.cell_bytes;
    if (group.constant_along_row || bytes <= footprint.buffer_bytes) continue;
    burdens.emplace_back(group.in_place ? 1 : 16 * group.tables.size(), &group);
  }
  if (burdens.empty()) return;

  for (auto end = layout.loops.begin() + layout.first_batch_loop; end != layout.loops.begin();
       --end) {
    const auto key = [&burdens](const Dimension& loop) {
      double saved = 0;
      for (const auto& [burden, group] : burdens) {
        if (!group->loop_variables.contains(loop.variable)) saved += burden;
      }
      const Group& heaviest =
          *std::ranges::max(burdens, {}, [](const auto& entry) { return entry.first; }).second;
      return std::pair(-saved, heaviest.tables.front()->stride(loop.variable));
    };
    const auto next = std::ranges::min_element(layout.loops.begin(), end, {}, key);
    for (auto& [burden, group] : burdens) {
      if (!group->loop_variables.contains(next->variable)) burden /= next->size;
    }
    std::rotate(next, next + 1, end);
  }
}

Operand make_operand(const Group& group, const Layout& layout, const Dimensions& row,
                     const Footprint& footprint) {
  const std::size_t loops = layout.loops.size();
  Operand operand{.in_place = group.in_place,
                  .constant_along_row = group.constant_along_row,
                  .strides = std::vector<std::uint64_t>(loops),
                  .refill_strides = std::vector<std::uint64_t>(loops)};
  for (const Table* table : group.tables) {
    const bool needs_map = !group.in_place && !group.constant_along_row;
    operand.members.push_back(
        {table, table->strides(layout.loops), map_row(*table, needs_map ? row : Dimensions())});
  }
  if (group.in_place) {
    operand.strides = operand.members.front().strides;
    return operand;
  }

  operand.buffer_cells = group.constant_along_row ? 1 : layout.row_cells;
  std::uint64_t refills = 1;
  for (std::size_t loop = loops; loop-- > 0;) {
    const Dimension& dimension = layout.loops[loop];
    if (!group.loop_variables.contains(dimension.variable)) continue;
    const auto grown =
        static_cast<double>(operand.buffer_cells * dimension.size * footprint.cell_bytes);
    if (loop + 1 == loops || (refills == 1 && grown <= footprint.buffer_bytes)) {
      operand.strides[loop] = operand.buffer_cells;
      operand.buffer_cells *= dimension.size;
    } else {
      operand.first_buffered_loop = std::max(operand.first_buffered_loop, loop + 1);
      operand.refill_strides[loop] = refills;
      refills *= dimension.size;
    }
  }
  return operand;
}

}  // namespace

double cells_of(std::span<const Dimension> dimensions) {
  double cells = 1;
  for (const Dimension& dimension : dimensions) cells *= dimension.size;
  return cells;
}

Variables sort_variables(std::span<const Table> inputs, const Scope& batch,
                         std::span<const Rank> soonest_first) {
  Variables variables;
  Scope seen;
  for (const Table& input : inputs) {
    for (const Dimension& dimension : input.dimensions) {
      if (seen.contains(dimension.variable)) continue;
      seen.insert(dimension.variable);
      if (!batch.contains(dimension.variable)) {
        variables.kept.push_back(dimension);
      } else if (dimension.size > 1) {
        variables.batch.push_back(dimension);
      }
    }
  }
  std::ranges::stable_sort(variables.kept, {}, [soonest_first](const Dimension& dimension) {
    return std::ranges::find(soonest_first, dimension.variable) - soonest_first.begin();
  });
  return variables;
}

Layout choose_layout(std::span<const Table> inputs, const Variables& variables,
                     const Footprint& footprint) {
  const Dimensions row = choose_row(inputs, variables, footprint);
  Layout layout{.row_cells = static_cast<std::uint64_t>(cells_of(row))};
  for (const Dimension& dimension : variables.kept) {
    if (std::ranges::count(row, dimension) > 0) continue;
    layout.result.push_back(dimension);
    if (dimension.size > 1) layout.loops.push_back(dimension);
  }
  layout.result.insert(layout.result.end(), row.begin(), row.end());
  layout.first_batch_loop = layout.loops.size();
  layout.loops.insert(layout.loops.end(), variables.batch.begin(), variables.batch.end());
  if (variables.batch.empty()) layout.loops.push_back({kNowhere, 1});

  const std::vector<Group> groups = group_inputs(inputs, layout, row, footprint);
  order_loops(layout, groups, footprint);
  for (const Group& group : groups) {
    layout.operands.push_back(make_operand(group, layout, row, footprint));
  }
  return layout;
}

}  // namespace asymdpop::kernel
