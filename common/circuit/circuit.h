#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "common/circuit/word_width.h"
#include "common/sharing/minimum.h"
#include "common/tree/schedule.h"

namespace asymdpop {

// All that the committee of secure mode computes: bucket elimination, from the highest rank to the
// lowest. It follows from scopes and domain sizes alone. The planner makes it to forecast a run,
// and each member makes it again to carry one out.
//
// A table's cells are in the order of its scope, with the lowest rank outermost.
struct Circuit {
  // The result is the least sum of the inputs over a variable's values. It is computed in chunks.
  // A chunk is a run of blocks, and a block has all cells of the innermost variables.
  struct Step {
    std::vector<Slot> inputs;
    Rank variable = kNowhere;  // Without one, the step only adds.
    Scope scope;               // This is the result's.
    std::uint32_t values = 1;
    std::uint32_t infinities = 0;  // No sum of the inputs is more than this many times infinity.
    bool clamps = false;           // Infinity itself is a further candidate for the least.
    std::uint32_t level = 0;       // The inputs are all of lower levels.

    std::uint64_t cells = 1;
    std::size_t inner_variables = 0;
    std::uint64_t block_cells = 1;
    std::uint64_t chunk_cells = 1;

    std::uint32_t candidates() const { return values + (clamps ? 1 : 0); }
  };

  // The steps of a wave share their rounds. A large step is a wave by itself, and goes through its
  // cells in several turns.
  struct Wave {
    std::vector<std::size_t> steps;
    std::uint64_t cells_per_turn = 0;
    std::uint64_t turns = 1;
  };

  std::vector<std::uint32_t> sizes;  // Each rank has one.
  std::vector<Scope> functions;  // They have the first slots, and the steps' results the others.
  std::vector<Step> steps;       // The result of the last is the optimum.
  std::vector<Wave> waves;       // They run in this order.
  // Values are chosen from the top down. Each of these lists has steps whose scopes have only
  // variables of the earlier lists.
  std::vector<std::vector<std::size_t>> steps_by_depth;
  std::vector<std::uint32_t> depth;  // Each rank has one.

  Slot slot_of(std::size_t step) const { return functions.size() + step; }
  const Scope& scope_of(Slot slot) const {
    return slot < functions.size() ? functions[slot] : steps[slot - functions.size()].scope;
  }
  double cells_of(const Scope& scope) const;
  // Counts the variables that have more than one value.
  std::uint32_t dimensions_of(const Scope& scope) const;
  sharing::Tournament tournament(const Step& step, const Wave& wave, WordWidth width) const {
    return {step.candidates(), width.bytes, width.sign_bit(step.infinities), wave.cells_per_turn};
  }
};

// No step may have more joint cells than this.
inline constexpr double kMostStepCells = 1e17;

// Gives up at a step over `most_cells`. Requires scopes of ranks that have a size.
std::optional<Circuit> make_circuit(std::vector<std::uint32_t> sizes, std::vector<Scope> functions,
                                    double most_cells = kMostStepCells);

}  // namespace asymdpop
