#pragma once

#include <cstdint>
#include <random>
#include <utility>
#include <vector>

namespace asymdpop {

// Seeded random numbers that are the same on every platform, which those of the standard
// distributions are not. They are predictable, so never use them for keys or pads.
class Random {
 public:
  explicit Random(std::uint64_t seed) : engine_(seed) {}

  // Draws uniformly from [0, bound). Requires bound > 0.
  std::uint64_t below(std::uint64_t bound) { return engine_() % bound; }

  // Draws uniformly from [low, high].
  std::int64_t between(std::int64_t low, std::int64_t high) {
    return low + static_cast<std::int64_t>(below(static_cast<std::uint64_t>(high - low) + 1));
  }

  // Draws uniformly from [0, 1).
  double fraction() { return static_cast<double>(engine_() >> 11) * 0x1p-53; }

  bool chance(double probability) { return fraction() < probability; }

  template <typename T>
  void shuffle(std::vector<T>& items) {
    for (std::size_t left = items.size(); left > 1; --left) {
      std::swap(items[left - 1], items[below(left)]);
    }
  }

 private:
  std::mt19937_64 engine_;
};

}  // namespace asymdpop
