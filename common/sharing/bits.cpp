#include "common/sharing/bits.h"

#include <algorithm>

namespace asymdpop::sharing {

Bits hide(Member& member, Bits parts) {
  member.own_stream().xor_into(std::as_writable_bytes(std::span(parts)));
  member.next_stream().xor_into(std::as_writable_bytes(std::span(parts)));
  return parts;
}

// Member i sends to member i - 1, which lacks key i + 1.
Task<SharedBits> reshare(Member& member, Bits parts) {
  SharedBits result;
  result.own = hide(member, std::move(parts));
  member.write(Side::previous, result.own);
  co_await member.next_round(0, result.size() * sizeof(std::uint64_t));
  result.next = member.read<std::uint64_t>(Side::next, result.size());
  co_return std::move(result);
}

Task<SharedBits> and_of(Member& member, const SharedBits& left, const SharedBits& right) {
  Bits parts(left.size());
  for (std::size_t i = 0; i < parts.size(); ++i) {
    parts[i] = cross_terms(left.own[i], left.next[i], right.own[i], right.next[i]);
  }
  return reshare(member, std::move(parts));
}

// Each member gets the one part that it lacks, which it could compute from the result.
Task<Bits> open(Member& member, const SharedBits& secrets, std::size_t count) {
  const SharedBits wanted = slice(secrets, 0, count);
  member.write(Side::next, wanted.own);
  co_await member.next_round(wanted.size() * sizeof(std::uint64_t), 0);
  Bits bits = member.read<std::uint64_t>(Side::previous, wanted.size());
  for (std::size_t i = 0; i < bits.size(); ++i) bits[i] ^= wanted.own[i] ^ wanted.next[i];
  co_return std::move(bits);
}

void xor_bits(Bits& target, std::size_t target_first, const Bits& source, std::size_t source_first,
              std::size_t count, std::uint64_t mask) {
  while (count > 0) {
    const std::size_t taken = std::min({count, 64 - target_first % 64, 64 - source_first % 64});
    const std::uint64_t bits = (source[source_first / 64] >> source_first % 64) & mask;
    target[target_first / 64] ^= (bits & ~std::uint64_t{0} >> (64 - taken)) << target_first % 64;
    target_first += taken;
    source_first += taken;
    count -= taken;
  }
}

void xor_bits(SharedBits& target, std::size_t target_first, const SharedBits& source,
              std::size_t source_first, std::size_t count) {
  xor_bits(target.own, target_first, source.own, source_first, count);
  xor_bits(target.next, target_first, source.next, source_first, count);
}

SharedBits slice(const SharedBits& secrets, std::size_t first, std::size_t count) {
  SharedBits part = SharedBits::zeros(elements_for(count));
  xor_bits(part, 0, secrets, first, count);
  return part;
}

}  // namespace asymdpop::sharing
