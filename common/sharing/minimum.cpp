#include "common/sharing/minimum.h"

#include <vector>

// At each stage of a tournament the first half of the rows meets the last half, and the winners
// take the places of the first. A row in the middle waits for the next stage.
namespace asymdpop::sharing {

// min(a, b) = a + [b - a < 0] * (b - a)
template <typename Word>
Task<Minima<Word>> minima_of(Member& member, Shared<Word> candidates, Tournament tournament) {
  const std::size_t columns = candidates.size() / tournament.rows;
  Minima<Word> minima;
  minima.outcomes = SharedBits::zeros(elements_for((tournament.rows - 1) * columns));
  for (std::size_t rows = tournament.rows; rows > 1; rows -= rows / 2) {
    const std::size_t count = rows / 2 * columns;
    const std::size_t later = rows * columns - count;
    Shared<Word> gaps = Shared<Word>::unset(count);
    for (std::size_t i = 0; i < count; ++i) {
      gaps.own[i] = candidates.own[later + i] - candidates.own[i];
    }
    for (std::size_t i = 0; i < count; ++i) {
      gaps.next[i] = candidates.next[later + i] - candidates.next[i];
    }
    const SharedBits is_less =
        co_await is_negative(member, gaps, tournament.sign_bit, tournament.carry_for(rows / 2));
    const Shared<Word> gains = co_await keep_where(member, is_less, gaps, tournament.word_bytes);
    for (std::size_t i = 0; i < count; ++i) candidates.own[i] += gains.own[i];
    for (std::size_t i = 0; i < count; ++i) candidates.next[i] += gains.next[i];
    xor_bits(minima.outcomes, (tournament.rows - rows) * columns, is_less, 0, count);
  }
  candidates.own.resize(columns);
  candidates.next.resize(columns);
  minima.least = std::move(candidates);
  co_return std::move(minima);
}

// The mark starts on the first row, and goes back through the stages. Wherever the later row won
// the match of the marked one, it moves there.
Task<SharedBits> winner_of(Member& member, SharedBits outcomes, std::size_t rows,
                           std::size_t columns) {
  std::vector<std::size_t> stages;
  for (std::size_t left = rows; left > 1; left -= left / 2) stages.push_back(left);
  SharedBits marks = SharedBits::zeros(elements_for(rows * columns));
  for (std::size_t column = 0; column < columns; ++column) {
    member.add_public(std::uint64_t{1} << column % 64, marks, column / 64);
  }
  for (auto left = stages.rbegin(); left != stages.rend(); ++left) {
    const std::size_t matches = *left / 2 * columns;
    SharedBits moves = slice(outcomes, (rows - *left) * columns, matches);
    if (left != stages.rbegin()) {  // The final is always the marked row's.
      const SharedBits marked = slice(marks, 0, matches);
      moves = co_await and_of(member, marked, moves);
    }
    xor_bits(marks, 0, moves, 0, matches);
    xor_bits(marks, *left * columns - matches, moves, 0, matches);
  }
  co_return std::move(marks);
}

// This is a sum of ANDs. Their cross terms are added up first, so only the sum is sent.
Task<SharedBits> pick(Member& member, const SharedBits& table, std::size_t rows,
                      const SharedBits& choice, std::size_t choices, std::size_t run_bits) {
  Bits parts(elements_for(rows * run_bits), 0);
  for (std::size_t run = 0; run < choices; ++run) {
    const std::uint64_t own = 0 - std::uint64_t{bit_at(choice.own, run)};
    const std::uint64_t next = 0 - std::uint64_t{bit_at(choice.next, run)};
    for (std::size_t row = 0; row < rows; ++row) {
      const std::size_t first = (row * choices + run) * run_bits;
      xor_bits(parts, row * run_bits, table.own, first, run_bits, own ^ next);
      xor_bits(parts, row * run_bits, table.next, first, run_bits, own);
    }
  }
  return reshare(member, std::move(parts));
}

template Task<Minima<std::uint32_t>> minima_of(Member&, Shared<std::uint32_t>, Tournament);
template Task<Minima<std::uint64_t>> minima_of(Member&, Shared<std::uint64_t>, Tournament);
template Task<Minima<Wide>> minima_of(Member&, Shared<Wide>, Tournament);

}  // namespace asymdpop::sharing
