#include "agent/pruning/search/row_sums.h"

#include <algorithm>
#include <utility>

#include "agent/pruning/search/slack_tables.h"

namespace asymdpop::pruning {

BucketLimits::BucketLimits(std::span<const Term> own_terms, const wire::Cap& request,
                           const std::vector<bool>& priced_limits)
    : terms(own_terms),
      in_branch(priced_limits.size()),
      child(priced_limits.size()),
      width_below(priced_limits.size()) {
  expect(
      std::cmp_equal(request.prices_size(), priced_limits.size()) && request.scale() <= kLargestSum,
      "it has no price for each limit");
  const auto scale = static_cast<Cost>(request.scale());
  for (const Cost price : request.prices()) {
    const bool is_priced = priced_limits[slopes.size()];
    expect(price >= 0 && price <= (is_priced ? scale : kLargestCost), "a price is out of range");
    slopes.push_back(exact_slopes(price, scale, is_priced));
  }
  for (const auto& [limit, weights] : terms) {
    in_branch[limit].add(
        {weights.offset, static_cast<Cost>(std::min<std::uint64_t>(weights.highest, kLargestSum))});
  }
}

void BucketLimits::add_child(std::size_t position, const wire::Bounds& bounds) {
  expect(std::cmp_equal(bounds.least_size(), slopes.size()) &&
             bounds.widths_size() == bounds.least_size(),
         "it has no range for each limit");
  for (int limit = 0; limit < bounds.least_size(); ++limit) {
    const SumRange range{bounds.least(limit), bounds.widths(limit)};
    expect(is_finite(range.least) && is_finite(range.width) &&
               (range.width == 0 ||
                (range.width > 0 && width_below[limit] == 0 && bounds.searched() > 0)),
           "a limit's range is impossible, or it is in two branches");
    in_branch[limit].add(range);
    if (range.width == 0) continue;
    child[limit] = position;
    width_below[limit] = range.width;
  }
}

RowSums::RowSums(const BucketLimits& limits, Rank variable, const RowLayout& layout)
    : first_word_(layout.words()) {
  for (std::size_t index = 0; index < limits.slopes.size(); ++index) {
    if (limits.in_branch[index].width == 0) continue;
    Limit& limit = limits_.emplace_back(Limit{limits.slopes[index], limits.in_branch[index].width,
                                              limits.width_below[index], limits.child[index]});
    for (const Term& term : limits.terms) {
      if (term.limit != index || term.weights.highest == 0) continue;
      locate(limit.terms.emplace_back(Lookup{term.weights}), variable, layout);
    }
  }
}

std::size_t RowSums::words_for(std::size_t child) const {
  return kWordsPerRoom * std::ranges::count_if(limits_, [child](const Limit& limit) {
           return limit.width_below > 0 && limit.child == child;
         });
}

template <typename Take>
void RowSums::follow(std::size_t index, const wire::Candidates& batch,
                     std::span<const Survivor> survivors, Take take) const {
  const Limit& limit = limits_[index];
  const std::size_t rows = batch.groups_size();
  const std::uint32_t* words = batch.words().data();
  const std::uint32_t* low = words + (first_word_ + kWordsPerRoom * index) * rows;
  for (std::size_t position = 0; position < survivors.size(); ++position) {
    const auto& [spent, row, value] = survivors[position];
    const std::uint64_t room = low[row] | std::uint64_t{low[rows + row]} << 32;
    Cost after = -static_cast<Cost>(std::min<std::uint64_t>(room, limit.width));
    for (const Lookup& term : limit.terms) {
      std::uint64_t cell = std::uint64_t{value} * term.value_stride;
      for (const auto& [field, stride] : term.coordinates) {
        cell +=
            std::uint64_t{words[field.word * rows + row] >> field.shift & field.mask()} * stride;
      }
      after += with_cell_type(term.table.cell_bytes, [&]<typename Cell>(Cell) {
        return static_cast<Cost>(
            std::min<std::uint64_t>(term.table.cells<Cell>()[cell], term.table.highest));
      });
    }
    take(position, SumRange{after, limit.width_below});
  }
}

// A room lies between 0 and the width, where the slack is 0. So all that is found here is new.
void RowSums::charge(const wire::Candidates& batch, Survivors& survivors) const {
  for (std::size_t index = 0; index < limits_.size(); ++index) {
    if (limits_[index].terms.empty()) continue;
    std::size_t kept = 0;
    follow(index, batch, all_of(survivors), [&](std::size_t position, SumRange after) {
      Survivor survivor = survivors[position];
      const __int128 spent = survivor.spent + limits_[index].slopes.slack(after);
      if (spent >= batch.limits().data()[batch.groups().data()[survivor.row]]) return;
      survivor.spent = static_cast<std::uint64_t>(spent);
      survivors[kept++] = survivor;
    });
    survivors.resize(kept);
  }
}

void RowSums::write(std::size_t child, const wire::Candidates& batch,
                    std::span<const Survivor> survivors, std::uint32_t* words) const {
  for (std::size_t index = 0; index < limits_.size(); ++index) {
    if (limits_[index].width_below == 0 || limits_[index].child != child) continue;
    follow(index, batch, survivors, [&](std::size_t position, SumRange after) {
      const auto room = static_cast<std::uint64_t>(std::clamp<Cost>(-after.least, 0, after.width));
      words[position] = static_cast<std::uint32_t>(room);
      words[survivors.size() + position] = room >> 32;
    });
    words += kWordsPerRoom * survivors.size();
  }
}

}  // namespace asymdpop::pruning
