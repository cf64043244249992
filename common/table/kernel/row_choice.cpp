#include "common/table/kernel/row_choice.h"

#include <algorithm>
#include <limits>

namespace asymdpop::kernel {
namespace {

// These are rough times in nanoseconds. Only their ratios matter.
constexpr double kTimePerRow = 25;
constexpr double kTimePerGatheredCell = 0.7;
constexpr double kTimePerRun = 2;
constexpr double kTimePerRunCell = 0.03;
constexpr double kTimePerStreamedByte = 0.006;

constexpr double kRowsPerBuffer = 16;
constexpr double kShortestUsefulRow = 32;
constexpr std::size_t kMostInputsWeighed = 4;

class RowChooser {
 public:
  RowChooser(std::span<const Table> inputs, const Variables& variables, const Footprint& footprint)
      : variables_(variables),
        footprint_(footprint),
        result_cells_(cells_of(variables.kept)),
        joint_cells_(result_cells_ * cells_of(variables.batch)) {
    for (const Table& input : inputs) inputs_.push_back(&input);
    std::ranges::stable_sort(inputs_, std::greater(), &Table::cell_count);
  }

  Dimensions choose() {
    for (std::size_t i = 0; i < std::min(inputs_.size(), kMostInputsWeighed); ++i) {
      try_innermost_of(*inputs_[i]);
    }
    try_building_up();
    return best_;
  }

 private:
  bool can_grow(const Dimensions& row, const Dimension& dimension) const {
    const double cells = cells_of(row);
    return cells < kShortestUsefulRow || cells * dimension.size * footprint_.cell_bytes <=
                                             footprint_.buffer_bytes / kRowsPerBuffer;
  }

  // Returns the time to copy one cell of `table` into a row, which is less where they come in long
  // runs.
  static double time_per_copy(const Table& table, const Dimensions& row) {
    const bool repeats = table.stride(row.back().variable) == 0;
    std::uint64_t run = 1;
    for (auto dimension = row.rbegin(); dimension != row.rend(); ++dimension) {
      if (table.stride(dimension->variable) != (repeats ? 0 : run)) break;
      run *= dimension->size;
    }
    return std::min(kTimePerGatheredCell, kTimePerRun / static_cast<double>(run) + kTimePerRunCell);
  }

  double time_for_inputs(const Dimensions& row) const {
    // The loops can be ordered to copy one large input just once. For others, each copy is used
    // only as often as the buffer has room for rows.
    const double rows_buffered = footprint_.buffer_bytes / footprint_.cell_bytes / cells_of(row) /
                                 cells_of(variables_.batch);
    double least_copies = 0;
    double time = 0;
    for (const Table* input : inputs_) {
      auto copies = static_cast<double>(input->cell_count());
      bool varies = false;
      for (const Dimension& along : row) {
        const bool has_it = input->stride(along.variable) != 0;
        varies = varies || has_it;
        if (!has_it) copies *= along.size;
      }
      if (!varies) continue;
      // Small inputs share a buffer, and so the cost of reading it.
      const double share = input->cell_count() > 1024 ? 1 : 0.25;
      time += share * joint_cells_ * footprint_.cell_bytes * kTimePerStreamedByte;
      if (holds_whole_rows(*input, row)) continue;
      if (copies * footprint_.cell_bytes > footprint_.buffer_bytes) {
        copies = std::max(copies, least_copies);
        least_copies = joint_cells_ / std::max(1.0, rows_buffered);
      }
      time += copies * time_per_copy(*input, row);
    }
    return time;
  }

  // The next elimination must rearrange the result if the row holds the variable that it removes.
  double time_left_to_later(const Dimensions& row) const {
    double chance = 1;
    for (const Dimension& dimension : variables_.kept) {
      if (std::ranges::count(row, dimension) > 0) break;
      chance /= dimension.size;
    }
    return chance * result_cells_ * kTimePerGatheredCell;
  }

  void consider(const Dimensions& row) {
    const double last_batch = variables_.batch.empty() ? 1 : variables_.batch.back().size;
    const double rows = joint_cells_ / cells_of(row);
    const double time =
        rows * (kTimePerRow / last_batch + 4) + time_for_inputs(row) + time_left_to_later(row);
    if (time >= best_time_) return;
    best_time_ = time;
    best_ = row;
  }

  void try_innermost_of(const Table& table) {
    Dimensions row;
    for (auto inner = table.dimensions.rbegin(); inner != table.dimensions.rend(); ++inner) {
      if (inner->size == 1) continue;
      if (std::ranges::count(variables_.kept, *inner) == 0 || !can_grow(row, *inner)) break;
      row.insert(row.begin(), *inner);
      consider(row);
    }
  }

  // Adds one variable at a time: one that the large inputs have, and that is eliminated late.
  void try_building_up() {
    for (Dimensions row;;) {
      const Dimension* best = nullptr;
      double least_missing = std::numeric_limits<double>::infinity();
      for (const Dimension& dimension : variables_.kept) {
        if (dimension.size == 1 || std::ranges::count(row, dimension) > 0) continue;
        const double missing = cells_of_large_inputs_without(dimension);
        if (!can_grow(row, dimension) || missing > least_missing) continue;
        least_missing = missing;
        best = &dimension;
      }
      if (best == nullptr) return;
      row.insert(row.begin(), *best);
      consider(row);
    }
  }

  double cells_of_large_inputs_without(const Dimension& dimension) const {
    double total = 0;
    for (const Table* input : inputs_) {
      const auto cells = static_cast<double>(input->cell_count());
      if (cells * 1000 < joint_cells_ && input != inputs_.front()) break;
      if (input->stride(dimension.variable) == 0) total += cells;
    }
    return total;
  }

  const Variables& variables_;
  Footprint footprint_;
  double result_cells_;
  double joint_cells_;
  std::vector<const Table*> inputs_;  // The largest comes first.
  Dimensions best_;
  double best_time_ = std::numeric_limits<double>::infinity();
};

}  // namespace

bool holds_whole_rows(const Table& table, const Dimensions& row) {
  std::uint64_t run = 1;
  for (auto dimension = row.rbegin(); dimension != row.rend(); ++dimension) {
    if (table.stride(dimension->variable) != run) return false;
    run *= dimension->size;
  }
  return true;
}

Dimensions choose_row(std::span<const Table> inputs, const Variables& variables,
                      const Footprint& footprint) {
  return RowChooser(inputs, variables, footprint).choose();
}

}  // namespace asymdpop::kernel
