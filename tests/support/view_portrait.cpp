#include "tests/support/view_portrait.h"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <span>
#include <stdexcept>
#include <tuple>

namespace asymdpop {
namespace {

constexpr int kDraws = 128;

// The values that one byte took in all draws.
struct Series {
  std::uint8_t first = 0;
  std::uint64_t ones = 0;  // Each of its eight bytes counts one bit.
  // These are hashes of its XOR with the first value, of the difference, and of minus that. Two
  // series that have one in common keep a constant XOR, difference or sum.
  std::array<std::uint64_t, 3> forms{1, 2, 2};

  void add(std::uint8_t byte) {
    constexpr std::uint64_t kLanes = 0x0101010101010101;
    ones += (((byte * kLanes) & 0x8040201008040201) + 0x7f * kLanes) >> 7 & kLanes;
    const std::array<int, 3> terms{byte ^ first, byte - first, first - byte};
    for (std::size_t form = 0; form < forms.size(); ++form) {
      const std::uint64_t mixed = (forms[form] + (terms[form] & 0xff)) * 0x9e3779b97f4a7c15;
      forms[form] = mixed ^ mixed >> 29;
    }
  }

  Portrait::Byte bits() const {
    Portrait::Byte byte;
    for (unsigned bit = 0; bit < 8; ++bit) {
      const int count = static_cast<int>(ones >> 8 * bit & 0xff);
      if (count == kDraws) {
        byte.always_set |= 1U << bit;
      } else if (count == 0) {
        byte.never_set |= 1U << bit;
      } else if (std::abs(2 * count - kDraws) > kDraws * 6 / 10) {
        byte.biased |= 1U << bit;
      }
    }
    return byte;
  }
};

void find_relatives(const std::vector<Series>& series, std::vector<Portrait::Byte>& bytes) {
  std::vector<std::tuple<std::uint64_t, std::uint32_t, std::uint8_t>> forms;
  for (std::uint32_t at = 0; at < series.size(); ++at) {
    if ((bytes[at].always_set | bytes[at].never_set) == 0xff) continue;
    for (std::uint8_t form = 0; form < 3; ++form)
      forms.emplace_back(series[at].forms[form], at, form);
  }
  std::ranges::sort(forms);
  for (std::size_t index = 1; index < forms.size(); ++index) {
    const auto [hash, at, form] = forms[index];
    const auto [earlier_hash, earlier, earlier_form] = forms[index - 1];
    if (hash != earlier_hash || at == earlier) continue;
    const int one = series[at].first;
    const int other = series[earlier].first;
    bytes[at].relative = earlier;
    bytes[at].relation =
        form == 0 ? one ^ other : (form == earlier_form ? one - other : one + other);
  }
}

void count_noise(const View& view, Portrait& portrait) {
  std::span<const Portrait::Byte> rest = portrait.bytes;
  for (const ViewPiece& piece : view) {
    const std::span bytes = rest.first(piece.bytes.size());
    rest = rest.subspan(bytes.size());
    if (!piece.is_computation) continue;
    if (!std::ranges::all_of(bytes, &Portrait::Byte::is_noise)) {
      portrait.sizes_of_other_pieces.push_back(bytes.size());
      continue;
    }
    portrait.noise_bytes += bytes.size();
    portrait.related_noise_bytes +=
        std::ranges::count_if(bytes, [](const Portrait::Byte& byte) { return byte.relative >= 0; });
  }
}

}  // namespace

Portrait portrait_of(const std::function<View(std::uint64_t draw)>& view_for) {
  Portrait portrait;
  std::vector<Series> series;
  View view;
  for (int draw = 0; draw < kDraws; ++draw) {
    view = view_for(draw);
    std::vector<std::size_t> sizes;
    for (const ViewPiece& piece : view) sizes.push_back(piece.bytes.size());
    if (draw == 0) {
      portrait.piece_sizes = sizes;
      for (const ViewPiece& piece : view) {
        for (const char byte : piece.bytes) series.push_back({static_cast<std::uint8_t>(byte)});
      }
    }
    if (sizes != portrait.piece_sizes) throw std::logic_error("a size depends on a key");
    auto next = series.begin();
    for (const ViewPiece& piece : view) {
      for (const char byte : piece.bytes) next++->add(byte);
    }
  }
  for (const Series& one : series) portrait.bytes.push_back(one.bits());
  find_relatives(series, portrait.bytes);
  count_noise(view, portrait);
  return portrait;
}

}  // namespace asymdpop
