#include "tools/audit/grid.h"

#include <algorithm>

namespace asymdpop::privacy {
namespace {

using Cells = std::span<const Cost>;

// Tries to write each finite cell as an offset of its row plus one of its column. This finds an
// interaction even where no rectangle has four finite corners.
bool matrix_interacts(Cells cells, std::uint64_t rows, std::uint64_t columns) {
  std::vector<std::optional<Cost>> offsets(rows + columns);
  for (std::uint64_t first = 0; first < rows; ++first) {
    if (offsets[first]) continue;
    offsets[first] = 0;
    for (std::vector open{first}; !open.empty();) {
      const std::uint64_t line = open.back();
      open.pop_back();
      const bool is_row = line < rows;
      for (std::uint64_t step = 0; step < (is_row ? columns : rows); ++step) {
        const Cost cell = cells[is_row ? line * columns + step : step * columns + line - rows];
        if (!is_finite(cell)) continue;
        const std::uint64_t crossing = is_row ? rows + step : step;
        const Cost rest = subtract(cell, *offsets[line]);
        if (!offsets[crossing]) {
          offsets[crossing] = rest;
          open.push_back(crossing);
        } else if (*offsets[crossing] != rest) {
          return true;
        }
      }
    }
  }
  return false;
}

// A wider table has an interaction if the difference of two of its layers has one.
bool interacts(Cells cells, std::span<const Axis> axes) {
  if (axes.size() == 1) {
    const auto first = std::ranges::find_if(cells, is_finite);
    return std::any_of(first, cells.end(),
                       [first](Cost cell) { return is_finite(cell) && cell != *first; });
  }
  if (axes.size() == 2) return matrix_interacts(cells, axes[0].size, axes[1].size);
  const std::uint64_t layers = axes[0].size;
  const auto layer = [&](std::uint64_t index) {
    return cells.subspan(index * (cells.size() / layers), cells.size() / layers);
  };
  std::vector<Cost> difference(cells.size() / layers);
  for (std::uint64_t base = 0; base < layers; ++base) {
    for (std::uint64_t other = base + 1; other < layers; ++other) {
      std::ranges::transform(layer(other), layer(base), difference.begin(), subtract);
      if (interacts(difference, axes.subspan(1))) return true;
    }
    // Layers that agree with a complete one agree with each other.
    if (std::ranges::all_of(layer(base), is_finite)) break;
  }
  return false;
}

// Calls `visit(first, stride, size)` for every row of cells along every axis, an axis at a time.
template <typename Visit>
void for_each_row(const Grid& grid, Visit visit) {
  std::uint64_t stride = grid.cells.size();
  for (const Axis& axis : grid.axes) {
    stride /= axis.size;
    for (std::uint64_t cell = 0; cell < grid.cells.size(); ++cell) {
      if (cell / stride % axis.size == 0) visit(cell, stride, axis.size);
    }
  }
}

}  // namespace

std::uint64_t Grid::index_of(const Point& point) const {
  std::uint64_t index = 0;
  for (const Axis& axis : axes) index = index * axis.size + point[axis.variable];
  return index;
}

bool next_cell(Point& point, std::span<const Axis> axes) {
  for (auto axis = axes.rbegin(); axis != axes.rend(); ++axis) {
    if (++point[axis->variable] < axis->size) return true;
    point[axis->variable] = 0;
  }
  return false;
}

Offsets offsets_in(const Grid& grid, std::size_t variable, std::vector<std::uint64_t> positions) {
  for (const Axis& axis : grid.axes) {
    if (axis.variable <= variable) continue;
    for (std::uint64_t& position : positions) position *= axis.size;
  }
  return positions;
}

bool includes(const Axes& outer, const Axes& inner) {
  return std::includes(outer.begin(), outer.end(), inner.begin(), inner.end());
}

Cost subtract(Cost total, Cost term) {
  if (!is_finite(term)) return kUnknown;
  if (!is_finite(total)) return total;
  return static_cast<Cost>(static_cast<std::uint64_t>(total) - static_cast<std::uint64_t>(term));
}

bool has_interaction(const Grid& grid) { return interacts(grid.cells, grid.axes); }

std::vector<std::uint64_t> forbidden_combinations(const Grid& grid) {
  std::vector<Cost> unexplained = grid.cells;
  for_each_row(grid, [&](std::uint64_t first, std::uint64_t stride, std::uint64_t size) {
    for (std::uint64_t step = 0; step < size; ++step) {
      if (is_finite(grid.cells[first + step * stride])) return;
    }
    for (std::uint64_t step = 0; step < size; ++step) unexplained[first + step * stride] = kUnknown;
  });
  std::vector<std::uint64_t> cells;
  for (std::uint64_t cell = 0; cell < unexplained.size(); ++cell) {
    if (unexplained[cell] == kForbidden) cells.push_back(cell);
  }
  return cells;
}

std::vector<std::optional<Cost>> mixed_differences(Grid grid) {
  std::vector<bool> is_base(grid.cells.size());
  for_each_row(grid, [&](std::uint64_t first, std::uint64_t stride, std::uint64_t size) {
    is_base[first] = true;
    for (std::uint64_t step = 1; step < size; ++step) {
      Cost& cell = grid.cells[first + step * stride];
      cell = subtract(cell, grid.cells[first]);
    }
  });
  std::vector<std::optional<Cost>> differences;
  for (std::uint64_t cell = 0; cell < grid.cells.size(); ++cell) {
    if (is_base[cell]) continue;
    differences.emplace_back();
    if (is_finite(grid.cells[cell])) differences.back() = grid.cells[cell];
  }
  return differences;
}

}  // namespace asymdpop::privacy
