#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "common/annealing/search_size.h"
#include "common/annealing/units.h"
#include "common/base/random.h"

namespace asymdpop::annealing {

// In each assignment of the population, a block of one or two variables takes the values that cost
// least once noise is added. With Gumbel's noise, that is a step of Gibbs sampling.
struct Move {
  Scope block;
  std::uint32_t noise_seed = 0;
};

// A sweep moves every variable once. Its numbers are in the search's Units.
struct Sweep {
  // Returns the noise of one cell of the move's block, for each assignment in turn.
  std::span<const std::uint32_t> noise_of(const Move& move, std::uint32_t cell) const;

  std::vector<std::vector<Move>> waves;  // No function or limit is on two blocks of a wave.
  std::uint32_t fine_per_cell = 0;       // A forbidden cell costs this.
  std::uint32_t fine_per_excess = 0;     // So does each unit by which a rule's sum is too high.
  std::vector<std::uint32_t> noise;
  // Afterwards the assignments meet in pairs, in this order. Both become the better of the two.
  std::vector<std::uint32_t> pairing;
};

// The course of a search. From sweep to sweep the noise falls and the fines rise.
class Schedule {
 public:
  // `shape` must outlive it.
  Schedule(const Shape& shape, SearchSize size, std::uint64_t random_seed);

  // Call this for each variable and, within that, for each assignment, before the first sweep.
  std::uint32_t first_value(Rank variable) { return random_.below(shape_.sizes[variable]); }
  Sweep next_sweep();
  std::vector<std::vector<Move>> next_waves();

 private:
  std::vector<Scope> draw_blocks();

  const Shape& shape_;
  SearchSize size_;
  Units units_;
  Random random_;
  std::vector<Scope> ties_;  // These are the scopes of the functions, and of whole limits.
  std::vector<std::vector<std::size_t>> ties_on_;  // Each variable is in these.
  std::uint32_t sweeps_made_ = 0;
};

}  // namespace asymdpop::annealing
