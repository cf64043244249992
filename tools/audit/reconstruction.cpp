#include "tools/audit/reconstruction.h"

#include <algorithm>
#include <iterator>

namespace asymdpop::privacy {
namespace {

using Terms = std::vector<const Grid*>;
using Ties = std::vector<std::pair<std::size_t, std::size_t>>;

constexpr std::size_t kMostTermsToCombine = 8;

// A variable is read off its own axis, a mirror's, or all of them at once.
std::vector<Ties> ways_to_tie(const Axes& scope, const Grid& table,
                              const VariableIndex& variables) {
  std::vector<Ties> ways(1);
  for (const Axis& wanted : scope) {
    Ties all;
    for (const Axis& axis : table.axes) {
      if (variables.original(axis.variable) == wanted.variable) {
        all.emplace_back(axis.variable, wanted.variable);
      }
    }
    std::vector<Ties> longer;
    for (const Ties& way : ways) {
      for (const auto& tie : all) longer.emplace_back(way).push_back(tie);
      if (all.size() > 1) std::ranges::copy(all, std::back_inserter(longer.emplace_back(way)));
    }
    ways = std::move(longer);
  }
  return ways;
}

// Returns every subset. Of many terms, it returns only none, each, all, and all but each.
std::vector<Terms> subsets_of(const Terms& terms) {
  std::vector<Terms> subsets(1);
  for (const Grid* term : terms) {
    if (terms.size() > kMostTermsToCombine) {
      subsets.push_back({term});
      std::erase(subsets.emplace_back(terms), term);
      continue;
    }
    for (std::size_t index = 0, count = subsets.size(); index < count; ++index) {
      Terms larger = subsets[index];
      larger.push_back(term);
      subsets.push_back(std::move(larger));
    }
  }
  if (terms.size() > kMostTermsToCombine) subsets.push_back(terms);
  return subsets;
}

// The opener of a sealed sum holds raw numbers. Where it has seen a term's raw number too, it can
// take that off even if the term forbids the cell, and read the rest.
Cost raw_cell_at(const Estimate& estimate, const Point& point) {
  SealedCell raw = estimate.table->raw[estimate.table->index_of(point)];
  for (const Grid* term : estimate.less) {
    const Cost cost = term->at(point);
    if (is_finite(cost)) {
      raw -= to_sealed_cell(cost);
    } else if (cost == kForbidden && !term->raw.empty()) {
      raw -= term->raw[term->index_of(point)];
    } else {
      return kUnknown;
    }
  }
  return cost_in(raw);
}

Cost cell_at(const Estimate& estimate, const Point& point) {
  Cost cell = estimate.table->at(point);
  if (cell == kForbidden && !estimate.table->raw.empty()) return raw_cell_at(estimate, point);
  for (const Grid* term : estimate.less) cell = subtract(cell, term->at(point));
  return cell;
}

// Sets `piece` to the cells at the values that `point` gives to the table's other variables.
void cut_piece(const Estimate& estimate, Point& point, Grid& piece) {
  Point on_scope(estimate.scope.size());
  Axes steps;
  for (const Axis& axis : estimate.scope) steps.push_back({steps.size(), axis.size});
  piece.cells.clear();
  do {
    for (const auto& [axis, variable] : estimate.ties) {
      const auto follows = std::ranges::find(estimate.scope, variable, &Axis::variable);
      point[axis] = on_scope[follows - estimate.scope.begin()];
    }
    piece.cells.push_back(cell_at(estimate, point));
  } while (next_cell(on_scope, steps));
}

enum class Verdict { contradicts, says_nothing, shows };

// A function that only forbids has no differences; what it hides is which cells it forbids.
Verdict compare(const Grid& piece, const Grid& truth, bool only_forbids) {
  Grid error = piece;
  Grid seen = truth;
  for (std::size_t cell = 0; cell < piece.cells.size(); ++cell) {
    const Cost estimated = piece.cells[cell];
    const bool is_forbidden = truth.cells[cell] == kForbidden;
    if (is_forbidden && is_finite(estimated)) return Verdict::contradicts;
    if (!is_finite(estimated)) seen.cells[cell] = kUnknown;
    error.cells[cell] = is_forbidden ? kUnknown : subtract(estimated, truth.cells[cell]);
  }
  if (!only_forbids) {
    if (has_interaction(error)) return Verdict::contradicts;
    return has_interaction(seen) ? Verdict::shows : Verdict::says_nothing;
  }
  const std::vector<std::uint64_t> forbidden = forbidden_combinations(piece);
  for (const std::uint64_t cell : forbidden) {
    if (truth.cells[cell] != kForbidden) return Verdict::contradicts;
  }
  return forbidden.empty() ? Verdict::says_nothing : Verdict::shows;
}

std::ptrdiff_t finite_cells(const Grid& grid) {
  return std::ranges::count_if(grid.cells, is_finite);
}

// Requires a piece that does not contradict `truth`.
void learn_from(const Grid& piece, const Grid& truth, bool only_forbids, Reconstruction& learnt) {
  for (const std::uint64_t cell : forbidden_combinations(piece)) {
    if (truth.cells[cell] == kForbidden) learnt.forbidden_cells.insert(cell);
  }
  const std::vector<std::optional<Cost>> differences = mixed_differences(piece);
  learnt.differences.resize(differences.size());
  if (only_forbids) return;  // Its finite cells may hold anything else.
  for (std::size_t index = 0; index < differences.size(); ++index) {
    if (differences[index]) learnt.differences[index] = differences[index];
  }
  if (!learnt.best_piece || finite_cells(piece) > finite_cells(*learnt.best_piece)) {
    learnt.best_piece = piece;
  }
}

}  // namespace

std::vector<Estimate> estimates_of(const Axes& scope, const Grid& table,
                                   std::span<const Grid* const> known,
                                   const VariableIndex& variables) {
  std::vector<Estimate> estimates;
  for (const Ties& ties : ways_to_tie(scope, table, variables)) {
    // Terms that lack a variable of the scope drop out of the differences by themselves.
    Terms covering;
    for (const Grid* term : known) {
      if (includes(table.axes, term->axes) && !ways_to_tie(scope, *term, variables).empty()) {
        covering.push_back(term);
      }
    }
    for (Terms& less : subsets_of(covering)) {
      estimates.push_back({&table, std::move(less), scope, ties});
    }
  }
  return estimates;
}

std::optional<Reconstruction> confirm(const Estimate& estimate, const Grid& truth, Point& scratch) {
  Axes others = estimate.table->axes;
  std::erase_if(others, [&](const Axis& axis) {
    return std::ranges::count(estimate.ties, axis.variable, &Ties::value_type::first) > 0;
  });
  for (const Axis& axis : others) scratch[axis.variable] = 0;
  const bool only_forbids = !has_interaction(truth);
  Reconstruction learnt;
  bool shows = false;
  Grid piece{estimate.scope};
  do {
    cut_piece(estimate, scratch, piece);
    const Verdict verdict = compare(piece, truth, only_forbids);
    if (verdict == Verdict::contradicts) return {};
    shows = shows || verdict == Verdict::shows;
    learn_from(piece, truth, only_forbids, learnt);
  } while (next_cell(scratch, others));
  return shows ? std::optional(std::move(learnt)) : std::nullopt;
}

}  // namespace asymdpop::privacy
