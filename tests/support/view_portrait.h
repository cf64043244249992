#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

namespace asymdpop {

// All that one party gets in a run, piece by piece and in a fixed order.
struct ViewPiece {
  std::string bytes;
  bool is_computation = false;  // It is the body of SHARES or ROUND.
};
using View = std::vector<ViewPiece>;

// What stays the same in a party's view while the keys that it lacks are drawn again and again. A
// secret that is not well hidden shows in it.
struct Portrait {
  struct Byte {
    std::uint8_t always_set = 0;
    std::uint8_t never_set = 0;
    std::uint8_t biased = 0;  // These bits change, but are far from being set half the time.
    // If it changes, this may be an earlier byte with which it keeps a XOR, difference or sum.
    std::int64_t relative = -1;
    std::uint8_t relation = 0;

    bool is_noise() const { return (always_set | never_set | biased) == 0; }
    bool operator==(const Byte&) const = default;
  };

  std::vector<std::size_t> piece_sizes;
  std::vector<Byte> bytes;
  // These three are about the pieces of the computation alone.
  std::size_t noise_bytes = 0;
  std::vector<std::size_t> sizes_of_other_pieces;  // These have a byte that is not noise.
  std::size_t related_noise_bytes = 0;

  bool operator==(const Portrait&) const = default;
};

// Throws if the sizes of the pieces depend on the draw.
Portrait portrait_of(const std::function<View(std::uint64_t draw)>& view_for);

}  // namespace asymdpop
