#pragma once

#include "common/sharing/member.h"

namespace asymdpop::sharing {

// Of the nine products of parts that make up x & y, member i can compute these three. The three
// members' results are therefore parts of x & y, but each is held by one member only.
inline std::uint64_t cross_terms(std::uint64_t x_own, std::uint64_t x_next, std::uint64_t y_own,
                                 std::uint64_t y_next) {
  return (x_own & (y_own ^ y_next)) ^ (x_next & y_own);
}

// Adds this member's part of a fresh sharing of zero. To anyone who lacks one of its two keys, the
// result is noise. The parts of all three members still add up to the same bits.
Bits hide(Member& member, Bits parts);

// Turns parts that one member each holds into a sharing again, in one round.
Task<SharedBits> reshare(Member& member, Bits parts);

// This takes one round. Requires rows of equal size.
Task<SharedBits> and_of(Member& member, const SharedBits& left, const SharedBits& right);

// Tells the first `count` bits to all three members, in one round.
Task<Bits> open(Member& member, const SharedBits& secrets, std::size_t count);

// XORs `count` bits of `source` into `target`, each ANDed with a bit of `mask`.
void xor_bits(Bits& target, std::size_t target_first, const Bits& source, std::size_t source_first,
              std::size_t count, std::uint64_t mask = ~std::uint64_t{0});
void xor_bits(SharedBits& target, std::size_t target_first, const SharedBits& source,
              std::size_t source_first, std::size_t count);

// Returns `count` bits from `first` on, and zeros after them.
SharedBits slice(const SharedBits& secrets, std::size_t first, std::size_t count);

}  // namespace asymdpop::sharing
