#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "common/expression/splitting/stages.h"
#include "common/input/parts.h"

namespace asymdpop::expression {

// A wide cost as a machine that reads the variables stage by stage. Its state is the running total.
struct Automaton {
  struct Move {
    Cost cost = kForbidden;
    std::uint32_t next = 0;

    auto operator<=>(const Move&) const = default;
  };

  struct Layer {
    Inputs axes;
    // These are the cells over the axes, by rising values. Two files that list a domain in
    // different orders thus number the states alike.
    std::vector<std::size_t> cells;
    std::vector<Move> moves;  // For each state in turn, there is one for each of `cells`.

    std::size_t state_count() const { return moves.size() / cells.size(); }
  };

  std::vector<Layer> layers;  // There is one state before the first, and one after the last.
  int decimals = 0;
};

std::vector<std::size_t> cells_by_rising_values(const Axes& axes);

// Follows every total that can arise. A cost that fails forbids. Throws an Error if the totals are
// too many.
Automaton explore(Trace& trace, std::span<const Stage> stages, Place place);

// Drops the states from which everything is forbidden, and joins those whose futures differ only by
// a constant cost, which is then paid on the way in. All loads above a fined limit become one.
void minimize(Automaton& automaton);

// Returns the cells of all the chain's tables. Throws an Error if they are too many.
double checked_cells(const Automaton& chain, const Limits& limits);

// Adds the chain's tables and totals to the parts of a constraint on so many variables.
void add_chain(const Automaton& chain, std::size_t axis_count, Parts& parts, Reading& reading);

}  // namespace asymdpop::expression
