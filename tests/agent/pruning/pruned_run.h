#pragma once

#include <cstdint>

#include "cluster/simulator/simulator.h"
#include "common/base/random.h"

namespace asymdpop {

// An eager run smooths its costs and searches neighbourhoods, however small it is.
inline SimulationOptions pruned(bool is_eager = false) {
  SimulationOptions options;
  options.settings.set_eager(is_eager);
  options.settings.set_prune(wire::Settings::ON);
  return options;
}

// The caps are so small that a bucket splits unless one table covers it, and a batch has few rows.
inline SimulationOptions tightly_pruned(std::uint64_t seed, bool is_eager = false) {
  Random random(seed);
  SimulationOptions options = pruned(is_eager);
  options.delivery_seed = seed;
  options.measures_disclosure = random.chance(0.3);
  options.settings.set_random_seed(seed);
  options.settings.set_most_cap(random.chance(0.7) ? 1 : 16);
  options.settings.set_most_rows(random.chance(0.8) ? random.between(1, 4) : 50);
  options.settings.set_tree_by_degree(random.chance(0.2));
  return options;
}

}  // namespace asymdpop
