#pragma once

#include <boost/core/noinit_adaptor.hpp>
#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <vector>

// This folder lets three members compute on numbers that none of them knows. It is secure against
// one member that follows the protocol and reads all that it gets, and against nothing more.
//
// The sharing and the AND are those of Araki, Furukawa, Lindell, Nof and Ohara, "High-Throughput
// Semi-Honest Secure Three-Party Computation with an Honest Majority" (CCS 2016). The passage
// between words and bits follows Mohassel and Rindal, "ABY3: A Mixed Protocol Framework for Machine
// Learning" (CCS 2018). docs/secure.md has the argument for each message. Read it in this order:
//
//   shares.h      What a member holds.
//   randomness.h  Keys, and the streams that they stand for.
//   member.h      A member's keys, links and rounds.
//   bits.cpp      AND, and opening.
//   words.cpp     The sign of a word, and a bit times a word.
//   products.h    Sums of products of words.
//   minimum.cpp   The least of several words, and which it was.
namespace asymdpop::sharing {

inline constexpr unsigned kMembers = 3;

using Wide = __uint128_t;

// A vector that leaves new elements unset.
template <typename T>
using Buffer = std::vector<T, boost::noinit_adaptor<std::allocator<T>>>;

// Each secret is split into three parts: x = x0 + x1 + x2 for a word, modulo a power of two, and
// x = x0 ^ x1 ^ x2 for a bit. Member i holds parts i and i + 1, counted modulo 3. Any two parts
// are uniformly random, so one member knows nothing and any two know all.
//
// Sums of secrets need no message: each member adds the parts that it holds.
template <typename T>
struct Shared {
  Buffer<T> own;   // These are the parts i of a row of secrets.
  Buffer<T> next;  // These are the parts i + 1.

  static Shared unset(std::size_t size) { return {Buffer<T>(size), Buffer<T>(size)}; }
  static Shared zeros(std::size_t size) { return {Buffer<T>(size, 0), Buffer<T>(size, 0)}; }

  std::size_t size() const { return own.size(); }
};

// Adds `count` secrets of `source` to those of `target`, each times a public factor.
template <typename T>
void add(Shared<T>& target, std::size_t target_first, const Shared<T>& source,
         std::size_t source_first, std::size_t count, std::type_identity_t<T> factor = 1) {
  for (const auto part : {&Shared<T>::own, &Shared<T>::next}) {
    T* sums = (target.*part).data() + target_first;
    const T* terms = (source.*part).data() + source_first;
    for (std::size_t i = 0; i < count; ++i) sums[i] += factor * terms[i];
  }
}

template <typename T>
Shared<T> negated(Shared<T> secrets) {
  for (T& part : secrets.own) part = 0 - part;
  for (T& part : secrets.next) part = 0 - part;
  return secrets;
}

template <typename T>
void append(Shared<T>& target, const Shared<T>& more) {
  target.own.insert(target.own.end(), more.own.begin(), more.own.end());
  target.next.insert(target.next.end(), more.next.begin(), more.next.end());
}

// Secret bits are packed into 64-bit elements, the first bit lowest.
using Bits = Buffer<std::uint64_t>;
using SharedBits = Shared<std::uint64_t>;

constexpr std::size_t elements_for(std::size_t bits) { return (bits + 63) / 64; }

inline bool bit_at(const Bits& bits, std::size_t index) {
  return (bits[index / 64] >> index % 64 & 1) != 0;
}

}  // namespace asymdpop::sharing
