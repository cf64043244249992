#pragma once

#include "common/sharing/carry.h"

// Word is std::uint32_t, std::uint64_t or Wide. Only the low `word_bytes` bytes of a part count,
// and only those travel. What a task takes by reference must outlive it.
namespace asymdpop::sharing {

// Returns bit `sign_bit` of each word, which is its sign if its magnitude is below 2^sign_bit.
template <typename Word>
Task<SharedBits> is_negative(Member& member, const Shared<Word>& words, unsigned sign_bit,
                             Carry carry);

// Returns each word where its bit is set, and zero elsewhere. This takes two rounds.
template <typename Word>
Task<Shared<Word>> keep_where(Member& member, const SharedBits& bits, const Shared<Word>& words,
                              unsigned word_bytes);

// Returns the public word `value` for each of the first `count` bits that is set, and else zero.
template <typename Word>
Task<Shared<Word>> to_words(Member& member, const SharedBits& bits, std::size_t count, Word value,
                            unsigned word_bytes) {
  auto values = Shared<Word>::zeros(count);
  for (std::size_t i = 0; i < count; ++i) member.add_public(value, values, i);
  co_return co_await keep_where(member, bits, values, word_bytes);
}

// Returns each word that is positive, and zero for the others.
template <typename Word>
Task<Shared<Word>> above_zero(Member& member, Shared<Word> words, unsigned sign_bit,
                              unsigned word_bytes, Carry carry) {
  const Shared<Word> opposites = negated(words);
  const SharedBits is_kept = co_await is_negative(member, opposites, sign_bit, carry);
  co_return co_await keep_where(member, is_kept, words, word_bytes);
}

// Like `reshare` for bits, this turns parts that one member each holds into a sharing again.
template <typename Word>
Task<Shared<Word>> reshare(Member& member, Buffer<Word> parts, unsigned word_bytes);

// Returns the 32 bits of each word from bit `shift` on, exactly. Requires a shift of at most 62.
Task<Shared<std::uint32_t>> shift_down(Member& member, const Shared<Wide>& words, unsigned shift,
                                       Carry carry);

// Turns one secret modulo 2^(8 word_bytes), given by its two parts, into one modulo 2^128.
Task<Shared<Wide>> widen(Member& member, Wide own, Wide next, unsigned word_bytes);

// Like `hide` for bits, this returns a part that may go to an outsider who is to learn the word.
Wide hide(Member& member, Wide own_part);

}  // namespace asymdpop::sharing
