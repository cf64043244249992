#include "common/sharing/planes.h"

#include <algorithm>
#include <array>

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/sharing/planes.cpp"
#include <hwy/foreach_target.h>  // Compiles this file once per instruction set.
#include <hwy/highway.h>
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace asymdpop::sharing {
namespace HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using Group = std::array<std::uint8_t, 64>;

HWY_INLINE std::uint64_t gather_bit(const Group& bytes, unsigned bit) {
  const hn::CappedTag<std::uint8_t, sizeof(Group)> tag;
  std::uint64_t plane = 0;
  for (std::size_t at = 0; at < bytes.size(); at += hn::Lanes(tag)) {
    const auto is_set = hn::TestBit(hn::LoadU(tag, bytes.data() + at), hn::Set(tag, 1U << bit));
    std::uint64_t bits = 0;
    hn::StoreMaskBits(tag, is_set, reinterpret_cast<std::uint8_t*>(&bits));
    plane |= bits << at;
  }
  return plane;
}

template <typename Word>
HWY_INLINE void transpose(std::span<const Word> words, unsigned plane_count, Bits& planes) {
  const std::size_t plane_size = elements_for(words.size());
  std::array<Word, sizeof(Group)> last{};
  std::ranges::copy(words.last(words.size() % last.size()), last.begin());
  for (std::size_t element = 0; element < plane_size; ++element) {
    const bool is_whole = (element + 1) * last.size() <= words.size();
    const Word* group = is_whole ? words.data() + element * last.size() : last.data();
    for (unsigned low = 0; low < plane_count; low += 8) {
      Group bytes;
      for (std::size_t i = 0; i < bytes.size(); ++i) {
        bytes[i] = static_cast<std::uint8_t>(group[i] >> low);
      }
      for (unsigned bit = 0; bit < std::min(8U, plane_count - low); ++bit) {
        planes[(low + bit) * plane_size + element] = gather_bit(bytes, bit);
      }
    }
  }
}

void transpose_32(std::span<const std::uint32_t> words, unsigned plane_count, Bits& planes) {
  transpose(words, plane_count, planes);
}

void transpose_64(std::span<const std::uint64_t> words, unsigned plane_count, Bits& planes) {
  transpose(words, plane_count, planes);
}

void transpose_128(std::span<const Wide> words, unsigned plane_count, Bits& planes) {
  transpose(words, plane_count, planes);
}

}  // namespace HWY_NAMESPACE
}  // namespace asymdpop::sharing
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace asymdpop::sharing {

HWY_EXPORT(transpose_32);
HWY_EXPORT(transpose_64);
HWY_EXPORT(transpose_128);

Bits to_planes(std::span<const std::uint32_t> words, unsigned plane_count) {
  Bits planes(plane_count * elements_for(words.size()));
  HWY_DYNAMIC_DISPATCH(transpose_32)(words, plane_count, planes);
  return planes;
}

Bits to_planes(std::span<const std::uint64_t> words, unsigned plane_count) {
  Bits planes(plane_count * elements_for(words.size()));
  HWY_DYNAMIC_DISPATCH(transpose_64)(words, plane_count, planes);
  return planes;
}

Bits to_planes(std::span<const Wide> words, unsigned plane_count) {
  Bits planes(plane_count * elements_for(words.size()));
  HWY_DYNAMIC_DISPATCH(transpose_128)(words, plane_count, planes);
  return planes;
}

}  // namespace asymdpop::sharing
#endif
