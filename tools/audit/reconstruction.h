#pragma once

#include <optional>
#include <set>
#include <span>
#include <utility>
#include <vector>

#include "tools/audit/grid.h"
#include "tools/audit/variable_index.h"

namespace asymdpop::privacy {

// What an agent makes of one scope: a table that it received, less terms that it knows. Fixing the
// table's other variables leaves a piece on the scope, and each piece is the agent's idea of the
// function there, up to terms in fewer variables.
struct Estimate {
  const Grid* table = nullptr;
  std::vector<const Grid*> less;
  Axes scope;
  // Each pair is an axis of the table, and the variable of the scope that it follows.
  std::vector<std::pair<std::size_t, std::size_t>> ties;
};

// Returns every way to read `scope` out of `table`, without a look at any other agent's functions.
// `known` are the terms that the agent holds and that might have gone into the table.
std::vector<Estimate> estimates_of(const Axes& scope, const Grid& table,
                                   std::span<const Grid* const> known,
                                   const VariableIndex& variables);

// What an agent has computed of another's function.
struct Reconstruction {
  // These are `mixed_differences`, each from any piece in which its corners are finite.
  std::vector<std::optional<Cost>> differences;
  std::set<std::uint64_t> forbidden_cells;
  // This is the piece with the most finite cells, unless the function only forbids.
  std::optional<Grid> best_piece;
};

// Returns nothing if a piece of `estimate` contradicts `truth`, or none shows what `truth` has to
// hide. `scratch` must have room for every variable.
std::optional<Reconstruction> confirm(const Estimate& estimate, const Grid& truth, Point& scratch);

// Says whether a function is more than a sum of terms in fewer variables.
inline bool has_something_to_expose(const Grid& function) {
  return has_interaction(function) || !forbidden_combinations(function).empty();
}

}  // namespace asymdpop::privacy
