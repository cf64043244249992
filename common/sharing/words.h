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

// Turns one secret modulo 2^(8 word_bytes), given by its two parts, into one modulo 2^128.
Task<Shared<Wide>> widen(Member& member, Wide own, Wide next, unsigned word_bytes);

// Like `hide` for bits, this returns a part that may go to an outsider who is to learn the word.
Wide hide(Member& member, Wide own_part);

}  // namespace asymdpop::sharing
