#include "common/table/eliminate.h"

#include <algorithm>

#include "common/table/kernel/layout.h"
#include "common/table/kernel/rows.h"
#include "common/table/kernel/sweep.h"

namespace asymdpop {
namespace {

// Moves the smallest cell into the offset, and narrows the cells, where that is worth a pass. It
// keeps the sums of a long chain of eliminations within 16 bits.
void tighten(Table& table, std::uint64_t lowest, const MemoryBudget& budget) {
  constexpr std::uint64_t kSlackWorthRemoving = 4096;
  constexpr std::uint64_t kRoomToGrow = 4;
  const std::uint64_t range = table.highest - lowest;
  if (lowest >= std::max(kSlackWorthRemoving, range / 2)) {
    with_cell_type(table.cell_bytes, [&]<typename Cell>(Cell) {
      kernel::row_functions<Cell>().lower(table.cells<Cell>(), table.cell_count(),
                                          static_cast<Cell>(lowest));
    });
    table.offset = add_costs(table.offset, static_cast<Cost>(lowest));
    table.highest = range;
  }
  if (table.highest >= kInfinity<std::uint32_t>) return;
  const std::uint32_t narrower = cell_bytes_for(table.highest * kRoomToGrow);
  if (narrower >= table.cell_bytes || table.byte_count() > budget.available() / 2) return;
  Table narrow = Table::allocate(table.dimensions, narrower, budget);
  with_cell_type(narrower, [&]<typename Cell>(Cell) {
    kernel::row_functions<Cell>().fetch(narrow.cells<Cell>(), table, 0,
                                        {table.cell_count(), false, {0}});
  });
  table.cell_bytes = narrower;
  table.memory = narrow.memory;
}

// A few buffers should stay in the second-level cache, and fit in what the result leaves free.
double buffer_bytes(const kernel::Variables& variables, std::uint32_t cell_bytes,
                    const MemoryBudget& budget) {
  const double spare =
      static_cast<double>(budget.available()) - kernel::cells_of(variables.kept) * cell_bytes;
  return std::clamp(spare / 16, 1024.0, 262144.0);
}

Table eliminate_at_once(std::span<const Table> inputs, const kernel::Variables& variables,
                        Workspace& workspace) {
  Cost offset = 0;
  std::uint64_t highest = 0;
  for (const Table& input : inputs) {
    offset = add_costs(offset, input.offset);
    highest += input.highest;
    if (highest >= kInfinity<std::uint64_t>) throw_cost_overflow();
  }
  const std::uint32_t cell_bytes = cell_bytes_for(highest);
  const kernel::Layout layout = kernel::choose_layout(
      inputs, variables, {cell_bytes, buffer_bytes(variables, cell_bytes, workspace.budget)});
  Table result = Table::allocate(layout.result, cell_bytes, workspace.budget);
  const kernel::CellRange range = kernel::sweep(layout, result, workspace);
  if (range.lowest > range.highest) return result;  // Every cell is forbidden.
  result.offset = offset;
  result.highest = range.highest;
  tighten(result, range.lowest, workspace.budget);
  return result;
}

}  // namespace

Table eliminate(std::span<const Table> inputs, const Scope& batch, Workspace& workspace,
                std::span<const Rank> soonest_first) {
  // Vectors run along the result. If that is tiny and the batch is huge, part of the batch stays
  // for a second, small step.
  constexpr double kShortResult = 256;
  constexpr double kLongBatch = 4096;
  kernel::Variables variables = kernel::sort_variables(inputs, batch, soonest_first);
  bool is_postponing = false;
  while (kernel::cells_of(variables.kept) < kShortResult && variables.batch.size() > 1 &&
         kernel::cells_of(variables.batch) > kLongBatch &&
         variables.batch.back().size <= kShortResult) {
    variables.kept.push_back(variables.batch.back());
    variables.batch.pop_back();
    is_postponing = true;
  }
  Table result = eliminate_at_once(inputs, variables, workspace);
  if (!is_postponing) return result;
  const std::span<const Table> partial(&result, 1);
  return eliminate_at_once(partial, kernel::sort_variables(partial, batch, soonest_first),
                           workspace);
}

std::uint64_t choose_best(std::span<const Table> inputs, const Scope& batch, Workspace& workspace,
                          Assignment& assignment) {
  // One variable at a time, with the rest minimised out: the batch's joint table is never stored.
  std::uint64_t accesses = 0;
  Scope open = batch;
  for (const Rank variable : batch) {
    std::vector<Table> slices;
    for (const Table& input : inputs) slices.push_back(slice(input, assignment, workspace.budget));
    const double cells = kernel::cells_of(kernel::sort_variables(slices, open, {}).batch);
    accesses += static_cast<std::uint64_t>(cells) * slices.size();
    open = open.without({variable});
    const Table costs = eliminate(slices, open, workspace);
    std::uint32_t best = 0;
    for (std::uint32_t value = 1; value < costs.cell_count(); ++value) {
      if (costs.cost(value) < costs.cost(best)) best = value;
    }
    assignment[variable] = best;
  }
  return accesses;
}

}  // namespace asymdpop
