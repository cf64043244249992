#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <span>
#include <vector>

#include "common/problem/sealed_cell.h"

// The algebra of the audit. The *interaction* of a table is what is left of it once every sum of
// terms in fewer variables is disregarded: for two variables its double differences,
// and for one its differences.
namespace asymdpop::privacy {

// Nothing is known of such a cell, not even whether it is forbidden.
inline constexpr Cost kUnknown = std::numeric_limits<Cost>::min();

inline bool is_finite(Cost cost) { return cost != kForbidden && cost != kUnknown; }

// A point holds the position of a value for each variable of the problem.
using Point = std::vector<std::uint64_t>;

struct Axis {
  std::size_t variable = 0;
  std::uint64_t size = 0;

  auto operator<=>(const Axis&) const = default;
};

using Axes = std::vector<Axis>;

// A table of costs in minimising sign, with rising variables; the first is the outermost.
struct Grid {
  Axes axes;
  std::vector<Cost> cells;
  std::vector<SealedCell> raw;  // The opener held these, if it is a sealed sum.

  std::uint64_t index_of(const Point& point) const;
  Cost at(const Point& point) const { return cells[index_of(point)]; }
};

// Steps `point` to the next cell of `axes`. After the last, it wraps around and returns false.
bool next_cell(Point& point, std::span<const Axis> axes);

// Holds, for each value of a variable, how much that value adds to a cell's index in a grid.
using Offsets = std::vector<std::uint64_t>;

// Returns the offsets in `grid` of the values of `variable` that are at `positions`.
Offsets offsets_in(const Grid& grid, std::size_t variable, std::vector<std::uint64_t> positions);

// Writes `cells`, whose axes have these offsets, to their places in `target`.
template <typename Cell>
void scatter(const std::vector<Cell>& cells, const std::vector<Offsets>& offsets,
             std::vector<Cell>& target) {
  Axes axes;
  for (const Offsets& along : offsets) axes.push_back({axes.size(), along.size()});
  Point point(axes.size());
  for (const Cell cell : cells) {
    std::uint64_t index = 0;
    for (std::size_t axis = 0; axis < axes.size(); ++axis) index += offsets[axis][point[axis]];
    target[index] = cell;
    next_cell(point, axes);
  }
}

bool includes(const Axes& outer, const Axes& inner);

// The result is unknown unless `term` is finite. It wraps modulo 2^64, which leaves equal
// differences equal.
Cost subtract(Cost total, Cost term);

// Says whether the finite cells show an interaction. Requires at least one axis.
bool has_interaction(const Grid& grid);

// Returns the forbidden cells that lie in no row that is forbidden throughout, so that no term in
// fewer variables explains them.
std::vector<std::uint64_t> forbidden_combinations(const Grid& grid);

// Returns the mixed differences between the first value of each variable and its others, outermost
// first: f(x,a) - f(x,0) - f(0,a) + f(0,0) for two. There is none where a corner is not finite.
std::vector<std::optional<Cost>> mixed_differences(Grid grid);

}  // namespace asymdpop::privacy
