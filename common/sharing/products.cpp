#include "common/sharing/products.h"

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/sharing/products.cpp"
#include <hwy/foreach_target.h>  // Compiles this file once per instruction set.
#include <hwy/highway.h>
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace asymdpop::sharing {
namespace HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

// Does as many whole vectors as there are from `first` on, and returns where it stopped.
template <typename Tag>
HWY_INLINE std::size_t add_vectors(Tag tag, std::size_t first, std::span<std::uint32_t> sums,
                                   Parts<std::uint32_t> factors,
                                   std::span<const std::size_t> offsets, Parts<std::uint32_t> rows,
                                   std::size_t row_length) {
  for (; first + hn::Lanes(tag) <= sums.size(); first += hn::Lanes(tag)) {
    auto sum = hn::LoadU(tag, &sums[first]);
    for (std::size_t k = 0, at = first; k < offsets.size(); ++k, at += row_length) {
      const auto own = hn::Set(tag, factors.own[offsets[k]]);
      const auto both = hn::Add(own, hn::Set(tag, factors.next[offsets[k]]));
      sum = hn::Add(sum, hn::Add(hn::Mul(both, hn::LoadU(tag, rows.own + at)),
                                 hn::Mul(own, hn::LoadU(tag, rows.next + at))));
    }
    hn::StoreU(sum, tag, &sums[first]);
  }
  return first;
}

std::size_t add_most(std::span<std::uint32_t> sums, Parts<std::uint32_t> factors,
                     std::span<const std::size_t> offsets, Parts<std::uint32_t> rows,
                     std::size_t row_length) {
  const std::size_t done =
      add_vectors(hn::ScalableTag<std::uint32_t>(), 0, sums, factors, offsets, rows, row_length);
  return add_vectors(hn::CappedTag<std::uint32_t, 4>(), done, sums, factors, offsets, rows,
                     row_length);
}

}  // namespace HWY_NAMESPACE
}  // namespace asymdpop::sharing
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace asymdpop::sharing {
namespace {

template <typename Word>
void add_the_rest(std::size_t first, std::span<Word> sums, Parts<Word> factors,
                  std::span<const std::size_t> offsets, Parts<Word> rows, std::size_t row_length) {
  for (std::size_t i = first; i < sums.size(); ++i) {
    for (std::size_t k = 0; k < offsets.size(); ++k) {
      sums[i] += part_of_product(factors, offsets[k], rows, k * row_length + i);
    }
  }
}

}  // namespace

HWY_EXPORT(add_most);

void add_inner_products(std::span<std::uint32_t> sums, Parts<std::uint32_t> factors,
                        std::span<const std::size_t> offsets, Parts<std::uint32_t> rows,
                        std::size_t row_length) {
  const std::size_t done = HWY_DYNAMIC_DISPATCH(add_most)(sums, factors, offsets, rows, row_length);
  add_the_rest(done, sums, factors, offsets, rows, row_length);
}

void add_inner_products(std::span<Wide> sums, Parts<Wide> factors,
                        std::span<const std::size_t> offsets, Parts<Wide> rows,
                        std::size_t row_length) {
  add_the_rest(0, sums, factors, offsets, rows, row_length);
}

}  // namespace asymdpop::sharing
#endif
