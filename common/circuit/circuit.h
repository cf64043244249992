#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "common/circuit/shape.h"
#include "common/circuit/word_width.h"
#include "common/sharing/minimum.h"
#include "common/tree/schedule.h"

namespace asymdpop {

// All that the committee of secure mode computes: bucket elimination, from the highest rank to the
// lowest. It follows from scopes and domain sizes alone. The planner makes it to forecast a run,
// and each member makes it again to carry one out.
//
// A table's cells are in the order of its scope, with the lowest rank outermost.
struct Circuit : Shape {
  // The result is the least sum of the inputs over a variable's values. It is computed in chunks.
  // A chunk is a run of blocks, and a block has all cells of the innermost variables.
  struct Step {
    std::vector<Slot> inputs;
    // Each of these limits is a further input. It is computed from its terms, chunk by chunk.
    std::vector<std::size_t> limits;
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

  // The functions have the first slots, and the results of the steps the others.
  std::vector<Step> steps;  // The result of the last is the optimum.
  std::vector<Wave> waves;  // They run in this order.
  // Values are chosen from the top down. Each of these lists has steps whose scopes have only
  // variables of the earlier lists.
  std::vector<std::vector<std::size_t>> steps_by_depth;
  std::vector<std::uint32_t> depth;  // Each rank has one.

  Slot slot_of(std::size_t step) const { return functions.size() + step; }
  const Scope& scope_of(Slot slot) const {
    return slot < functions.size() ? functions[slot] : steps[slot - functions.size()].scope;
  }
  // Counts the variables that have more than one value.
  std::uint32_t dimensions_of(const Scope& scope) const;
  // A rule's sum has a width of its own, so that the run's does not show its weights.
  unsigned sign_bit_of(const Limit& limit, WordWidth width) const {
    return limit.is_priced ? width.infinity_bit() : limit.sign_bit;
  }
  sharing::Tournament tournament(const Step& step, const Wave& wave, WordWidth width) const {
    return {step.candidates(), width.bytes, width.sign_bit(step.infinities), wave.cells_per_turn};
  }
};

// No step may have more joint cells than this.
inline constexpr double kMostStepCells = 1e17;

// Gives up at a step over `most_cells`. Requires scopes of ranks that have a size.
std::optional<Circuit> make_circuit(Shape shape, double most_cells = kMostStepCells);

}  // namespace asymdpop
