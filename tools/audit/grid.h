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

// A cell of which nothing is known, unlike one that is known to be forbidden.
inline constexpr Cost kUnknown = std::numeric_limits<Cost>::min();

inline bool is_finite(Cost cost) { return cost != kForbidden && cost != kUnknown; }

// For each variable of the problem, the position of a value.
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
  std::vector<SealedCell> raw;  // If it was opened in sealed mode: what the opener held.

  std::uint64_t index_of(const Point& point) const;
  Cost at(const Point& point) const { return cells[index_of(point)]; }
};

// Steps `point` to the next cell of `axes`. After the last it is back at the first, and says false.
bool next_cell(Point& point, std::span<const Axis> axes);

bool includes(const Axes& outer, const Axes& inner);

// Unknown unless `term` is finite. Wraps modulo 2^64, which leaves equal differences equal.
Cost subtract(Cost total, Cost term);

// Whether the finite cells show an interaction. Requires at least one axis.
bool has_interaction(const Grid& grid);

// The forbidden cells that lie in no row that is forbidden throughout, so that no term in fewer
// variables explains them.
std::vector<std::uint64_t> forbidden_combinations(const Grid& grid);

// The mixed differences between the first value of each variable and its others, outermost first:
// f(x,a) - f(x,0) - f(0,a) + f(0,0) for two. None where a corner is not finite.
std::vector<std::optional<Cost>> mixed_differences(Grid grid);

}  // namespace asymdpop::privacy
