#pragma once

#include "common/sharing/words.h"

namespace asymdpop::sharing {

// What the members agree on for a tournament. None of it is secret.
struct Tournament {
  std::size_t rows = 0;  // There are this many candidates in each column.
  unsigned word_bytes = 0;
  unsigned sign_bit = 0;  // All candidates are from 0 up to, but not including, 2^sign_bit.
  // This many columns share their rounds with it, its own included.
  std::uint64_t columns_at_once = 0;
  // Rounds matter more than bytes where there is little to compare.
  std::uint64_t most_for_tree = 1 << 15;

  Carry carry_for(std::size_t matches) const {
    return matches * columns_at_once <= most_for_tree ? Carry::tree : Carry::ripple;
  }
};

template <typename Word>
struct Minima {
  Shared<Word> least;  // There is one for each column.
  // Each match has a row, with a bit for each column: whether the later candidate was less.
  SharedBits outcomes;
};

// Finds the least of each column of `candidates`, which come row by row.
template <typename Word>
Task<Minima<Word>> minima_of(Member& member, Shared<Word> candidates, Tournament tournament);

// Takes the outcomes of some columns, and returns a bit for each candidate, row by row. Only the
// winners' are set.
Task<SharedBits> winner_of(Member& member, SharedBits outcomes, std::size_t rows,
                           std::size_t columns = 1);

// `table` has `rows` rows, each of `choices` runs of `run_bits`. Returns of each row the run whose
// bit is set in `choice`, which has one such bit. This takes one round.
Task<SharedBits> pick(Member& member, const SharedBits& table, std::size_t rows,
                      const SharedBits& choice, std::size_t choices, std::size_t run_bits);

}  // namespace asymdpop::sharing
