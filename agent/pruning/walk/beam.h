#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "agent/pruning/limits.h"
#include "common/base/random.h"
#include "proto/pruning.pb.h"

// A neighbourhood is searched by a beam: it takes its freed variables one after another, and keeps
// only the best rows. Its costs are floats, since they only choose; the root hears exact ones.
namespace asymdpop::pruning {

inline constexpr unsigned kNeighbourhoods = 32;  // A round has a bit for each.
inline constexpr std::size_t kBeamRows = 64;
inline constexpr std::size_t kMostFreed = 64;
using BeamValue = std::uint16_t;
// A broken rule costs this, and so does each unit by which a limit is passed.
inline constexpr float kBroken = 1e22F;

using RoughSlopes = Slopes<float>;
std::vector<RoughSlopes> rough_slopes(const wire::Freed& round,
                                      const std::vector<bool>& priced_limits);

// Floats that should be equal may differ by this part.
inline constexpr float kRoughness = 1e-6F;

BeamValue value_in(const wire::Beam& beam, std::size_t row, std::size_t column);

// Throws ProtocolError unless the beam is safe to extend, or to read.
void check_beam(const wire::Beam& beam, std::size_t limits);

// What one bucket adds to a beam. Each table has the bucket's variable innermost.
struct BeamStep {
  struct Axis {
    std::size_t column = 0;
    std::size_t stride = 0;
    std::uint32_t values = 0;
  };
  template <typename Cell>
  struct Slice {
    const Cell* cells = nullptr;  // They begin at the values of the variables that are not freed.
    std::span<const Axis> axes;
  };
  struct Weights : Slice<Cost> {
    std::uint32_t limit = 0;
    Cost highest = 0;
  };

  std::optional<Rank> freed;  // This is the bucket's variable, if the neighbourhood frees it.
  std::span<const float> own_costs;  // It has one for each value to try.
  std::vector<Slice<float>> functions;
  std::vector<Weights> terms;
};

// Returns the work that it took.
std::uint64_t extend(wire::Beam& beam, const BeamStep& step, std::span<const RoughSlopes> slopes,
                     Random& random);

void keep_best_row(wire::Beam& beam);

}  // namespace asymdpop::pruning
