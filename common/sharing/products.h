#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "common/sharing/shares.h"

// A member can compute its part of a product of two secrets, and so of a whole sum of products, by
// itself. Only the sum then has to be shared again.
namespace asymdpop::sharing {

// The two parts of some secrets within a larger row.
template <typename Word>
struct Parts {
  Parts(const Shared<Word>& secrets, std::size_t first)
      : own(secrets.own.data() + first), next(secrets.next.data() + first) {}

  const Word* own;
  const Word* next;
};

// Of the nine products of parts that make up x * y, member i computes these three.
template <typename Word>
Word part_of_product(Parts<Word> x, std::size_t x_at, Parts<Word> y, std::size_t y_at) {
  return (x.own[x_at] + x.next[x_at]) * y.own[y_at] + x.own[x_at] * y.next[y_at];
}

// Adds to each sums[i] this member's part of the sum, over all k, of
// factors[offsets[k]] * rows[k * row_length + i].
void add_inner_products(std::span<std::uint32_t> sums, Parts<std::uint32_t> factors,
                        std::span<const std::size_t> offsets, Parts<std::uint32_t> rows,
                        std::size_t row_length);
void add_inner_products(std::span<Wide> sums, Parts<Wide> factors,
                        std::span<const std::size_t> offsets, Parts<Wide> rows,
                        std::size_t row_length);

}  // namespace asymdpop::sharing
