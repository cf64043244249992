#include "agent/pruning/search/candidates.h"

#include <algorithm>
#include <bit>
#include <numeric>
#include <utility>

#include "common/base/error.h"
#include "common/tree/search_terms.h"

namespace asymdpop::pruning {
namespace {

constexpr std::uint32_t kWordBits = 32;

// Keeps the order of numbers as a floating-point number does: by their size and their first bits.
std::uint32_t coarse(std::uint64_t number) {
  constexpr int kKeptBits = 6;
  const int dropped = std::max(0, static_cast<int>(std::bit_width(number)) - kKeptBits - 1);
  return static_cast<std::uint32_t>((dropped << kKeptBits) + (number >> dropped));
}

}  // namespace

RowLayout::RowLayout(std::vector<Rank> variables, const VariableFacts& facts)
    : variables_(std::move(variables)) {
  std::uint32_t used = kWordBits;
  for (const Rank variable : variables_) {
    const auto bits = static_cast<std::uint32_t>(std::bit_width(facts.size[variable] - 1));
    if (used + bits > kWordBits) {
      ++words_;
      used = 0;
    }
    fields_.push_back(bits == 0 ? Field()
                                : Field{static_cast<std::uint32_t>(words_ - 1), used, bits});
    used += bits;
  }
}

Field RowLayout::field_of(Rank variable) const {
  return fields_[std::ranges::find(variables_, variable) - variables_.begin()];
}

std::vector<Move> moves_between(const RowLayout& from, const RowLayout& to) {
  const auto follows = [](const Field& next, const Field& field) {
    return next.word == field.word && next.shift == field.shift + field.bits;
  };
  std::vector<Move> moves;
  for (const Rank variable : to.variables()) {
    const Move move{from.field_of(variable), to.field_of(variable)};
    if (move.to.bits == 0) continue;
    if (!moves.empty() && follows(move.from, moves.back().from) &&
        follows(move.to, moves.back().to)) {
      moves.back().to.bits = moves.back().from.bits += move.to.bits;
    } else {
      moves.push_back(move);
    }
  }
  return moves;
}

void sort_by_promise(Survivors& survivors, Random& random) {
  if (survivors.size() < 2) return;
  std::uint64_t least = kNoLimit;
  std::uint64_t most = 0;
  for (const Survivor& survivor : survivors) {
    least = std::min(least, survivor.spent);
    most = std::max(most, survivor.spent);
  }
  std::vector<std::uint16_t> keys(survivors.size());
  std::size_t ahead = 0;
  bool is_settled = false;
  for (std::size_t index = 0; index < survivors.size(); ++index) {
    const Survivor& survivor = survivors[index];
    keys[index] = 2 * coarse(survivor.spent - least);
    if (index == 0 || survivors[ahead].spent != survivor.spent ||
        survivors[ahead].row != survivor.row) {
      ahead = index;
      is_settled = false;
    } else {
      is_settled = is_settled || random.below(2) == 0;
      ++keys[is_settled ? index : std::exchange(ahead, index)];
    }
  }
  std::vector<std::uint32_t> starts(2 * coarse(most - least) + 3);
  for (const std::uint16_t key : keys) ++starts[key + 1];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  Survivors sorted(survivors.size(), boost::container::default_init);
  for (std::size_t index = 0; index < survivors.size(); ++index) {
    sorted[starts[keys[index]]++] = survivors[index];
  }
  survivors = std::move(sorted);
}

void check_sweep(const wire::Sweep& sweep) {
  expect(sweep.first_rows() > 0 && sweep.first_rows() <= sweep.most_rows() &&
             sweep.most_rows() <= kMostRows,
         "its batches have an impossible size");
}

void check_candidates(const wire::Candidates& candidates, const RowLayout& layout,
                      std::size_t more_words, const VariableFacts& facts) {
  check_sweep(candidates.sweep());
  const std::size_t rows = candidates.groups_size();
  expect(rows > 0 && rows <= (candidates.completes() ? 1 : candidates.sweep().most_rows()) &&
             std::cmp_equal(candidates.spent_size(), rows) &&
             std::cmp_equal(candidates.words_size(), rows * (layout.words() + more_words)),
         "its lists do not have one entry for each candidate");
  expect(std::cmp_less(std::ranges::max(candidates.groups()), candidates.limits_size()) &&
             std::ranges::max(candidates.limits()) <= kNoLimit &&
             std::ranges::max(candidates.spent()) < kNoLimit,
         "a candidate has no group, or an impossible slack");
  for (const Rank variable : layout.variables()) {
    const Field field = layout.field_of(variable);
    // Such a field cannot hold too large a value.
    if (std::has_single_bit(facts.size[variable])) continue;
    const std::uint32_t* words = candidates.words().data() + field.word * rows;
    const std::uint32_t in_place = field.mask() << field.shift;
    std::uint32_t largest = 0;
    for (std::size_t row = 0; row < rows; ++row) largest = std::max(largest, words[row] & in_place);
    expect(largest >> field.shift < facts.size[variable], "it assigns a value outside a domain");
  }
}

}  // namespace asymdpop::pruning
