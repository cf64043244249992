#pragma once

#include <set>
#include <span>
#include <vector>

#include "tools/audit/grid.h"
#include "tools/audit/view.h"

namespace asymdpop::privacy {

// What an agent makes of one scope: a table that it received, less terms that it knows. Fixing the
// table's other variables leaves a piece on the scope, and each piece is the agent's idea of the
// function there, up to terms in fewer variables.
struct Estimate {
  const Grid* table = nullptr;
  std::vector<const Grid*> less;
  Axes scope;
  // Each axis of the table that follows a variable of the scope, with that variable.
  std::vector<std::pair<std::size_t, std::size_t>> ties;
};

// Every way to read `scope` out of `table`, which does not depend on any other agent's secrets.
// `known` are the terms that the agent holds and that might have gone into the table.
std::vector<Estimate> estimates_of(const Axes& scope, const Grid& table,
                                   std::span<const Grid* const> known, const Catalogue& catalogue);

// What an agent has computed of another's function.
struct Reconstruction {
  // As `mixed_differences` gives them, each from any piece in which its corners are finite.
  std::vector<std::optional<Cost>> differences;
  std::set<std::uint64_t> forbidden_cells;
  // The piece with the most finite cells, unless the function only forbids.
  std::optional<Grid> best_piece;
};

// Nothing if a piece of `estimate` contradicts `truth`, or none shows what `truth` has to hide.
std::optional<Reconstruction> confirm(const Estimate& estimate, const Grid& truth, Point& scratch);

// Whether a function is more than a sum of terms in fewer variables.
inline bool has_secret(const Grid& function) {
  return has_interaction(function) || !forbidden_combinations(function).empty();
}

}  // namespace asymdpop::privacy
