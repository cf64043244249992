#include "common/sharing/carry.h"

namespace asymdpop::sharing {
namespace {

// The next carry is the majority of a, b and c, which is c ^ ((a ^ c) & (b ^ c)).
Task<SharedBits> ripple(Member& member, const SharedBits& a, const SharedBits& b, unsigned bits,
                        std::size_t plane_size) {
  SharedBits c = SharedBits::zeros(plane_size);
  for (std::size_t first = 0; first < bits * plane_size; first += plane_size) {
    Bits parts(plane_size);
    for (std::size_t i = 0; i < plane_size; ++i) {
      parts[i] = c.own[i] ^ cross_terms(a.own[first + i] ^ c.own[i], a.next[first + i] ^ c.next[i],
                                        b.own[first + i] ^ c.own[i], b.next[first + i] ^ c.next[i]);
    }
    c = co_await reshare(member, std::move(parts));
  }
  co_return std::move(c);
}

// A run of bits may generate a carry, or propagate one. Two neighbouring runs generate one if the
// higher does, or if it propagates the lower's. They propagate one if both do.
Task<SharedBits> tree(Member& member, const SharedBits& a, const SharedBits& b, unsigned bits,
                      std::size_t plane_size) {
  // Each run has a plane that says whether it generates, and then one for whether it propagates.
  const std::size_t run_size = 2 * plane_size;
  Bits parts(bits * plane_size);
  for (std::size_t i = 0; i < parts.size(); ++i) {
    parts[i] = cross_terms(a.own[i], a.next[i], b.own[i], b.next[i]);
  }
  const SharedBits generates = co_await reshare(member, std::move(parts));
  SharedBits runs = SharedBits::unset(bits * run_size);
  for (std::size_t i = 0; i < generates.size(); ++i) {
    const std::size_t at = i / plane_size * run_size + i % plane_size;
    runs.own[at] = generates.own[i];
    runs.next[at] = generates.next[i];
    runs.own[at + plane_size] = a.own[i] ^ b.own[i];
    runs.next[at + plane_size] = a.next[i] ^ b.next[i];
  }

  for (unsigned count = bits; count > 1; count -= count / 2) {
    parts = Bits(count / 2 * run_size);
    for (std::size_t pair = 0; pair < count / 2; ++pair) {
      const std::size_t low = 2 * pair * run_size;
      const std::size_t high = low + run_size;
      for (std::size_t i = 0; i < plane_size; ++i) {
        const auto propagated = [&](std::size_t at) {
          return cross_terms(runs.own[high + plane_size + i], runs.next[high + plane_size + i],
                             runs.own[at], runs.next[at]);
        };
        parts[pair * run_size + i] = runs.own[high + i] ^ propagated(low + i);
        parts[pair * run_size + plane_size + i] = propagated(low + plane_size + i);
      }
    }
    SharedBits joined = co_await reshare(member, std::move(parts));
    const auto unpaired = static_cast<std::ptrdiff_t>(count % 2 * run_size);
    joined.own.insert(joined.own.end(), runs.own.end() - unpaired, runs.own.end());
    joined.next.insert(joined.next.end(), runs.next.end() - unpaired, runs.next.end());
    runs = std::move(joined);
  }
  runs.own.resize(plane_size);
  runs.next.resize(plane_size);
  co_return std::move(runs);
}

}  // namespace

Task<SharedBits> carry_of(Member& member, const SharedBits& left, const SharedBits& right,
                          unsigned bits, std::size_t plane_size, Carry carry) {
  return (carry == Carry::ripple ? ripple : tree)(member, left, right, bits, plane_size);
}

}  // namespace asymdpop::sharing
