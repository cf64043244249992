#include "agent/pruning/walk/beam.h"

#include <algorithm>
#include <bit>
#include <cstring>
#include <utility>

#include "common/base/error.h"

namespace asymdpop::pruning {
namespace {

// A row with one more value.
struct Longer {
  // The upper half is its least total, whose bits sort as it does. The lower half breaks ties.
  std::uint64_t key;
  float spent;
  std::uint16_t row;
  BeamValue value;

  bool operator<(const Longer& other) const { return key < other.key; }
  float total() const { return std::bit_cast<float>(static_cast<std::uint32_t>(key >> 32)); }
};

template <typename Cell>
const Cell* cells_for(const BeamStep::Slice<Cell>& slice, const wire::Beam& beam, std::size_t row) {
  const Cell* cells = slice.cells;
  for (const auto& [column, stride, values] : slice.axes) {
    const BeamValue value = value_in(beam, row, column);
    expect(value < values, "it assigns a value outside a domain");
    cells += value * stride;
  }
  return cells;
}

void keep_best(std::vector<Longer>& longer) {
  if (longer.size() <= kBeamRows) return;
  std::nth_element(longer.begin(), longer.begin() + kBeamRows - 1, longer.end());
  longer.resize(kBeamRows);
}

// Adds the slack that each value makes certain. `sums` is room for a number for each.
void add_slack_of_limits(const wire::Beam& beam, std::size_t row, const BeamStep& step,
                         std::span<const RoughSlopes> slopes, std::span<float> totals,
                         std::span<Cost> sums) {
  auto term = step.terms.begin();
  for (std::uint32_t limit = 0; limit < slopes.size(); ++limit) {
    std::ranges::fill(sums, beam.sums().data()[row * slopes.size() + limit]);
    for (; term != step.terms.end() && term->limit == limit; ++term) {
      const Cost* weights = cells_for(*term, beam, row);
      for (std::size_t value = 0; value < sums.size(); ++value) sums[value] += weights[value];
    }
    const Cost width = beam.widths().data()[limit];
    for (std::size_t value = 0; value < sums.size(); ++value)
      totals[value] += slopes[limit].slack({sums[value], width});
  }
}

void take_rows(wire::Beam& beam, std::span<const Longer> longer, const BeamStep& step) {
  const std::size_t old_bytes = beam.variables_size() * sizeof(BeamValue);
  const std::size_t new_bytes = old_bytes + (step.freed ? sizeof(BeamValue) : 0);
  const std::size_t limits = beam.widths_size();
  std::string values(longer.size() * new_bytes, 0);
  std::vector<Cost> sums;
  beam.clear_spent();
  for (char* place = values.data(); const auto& [key, spent, row, value] : longer) {
    std::memcpy(place, beam.values().data() + row * old_bytes, old_bytes);
    if (step.freed) std::memcpy(place + old_bytes, &value, sizeof value);
    place += new_bytes;
    beam.add_spent(spent);
    sums.insert(sums.end(), beam.sums().data() + row * limits,
                beam.sums().data() + (row + 1) * limits);
    for (const BeamStep::Weights& term : step.terms) {
      sums[sums.size() - limits + term.limit] += cells_for(term, beam, row)[value];
    }
  }
  beam.set_values(std::move(values));
  beam.mutable_sums()->Assign(sums.begin(), sums.end());
  if (step.freed) beam.add_variables(*step.freed);
}

}  // namespace

std::vector<RoughSlopes> rough_slopes(const wire::Freed& round,
                                      const std::vector<bool>& priced_limits) {
  expect(std::cmp_equal(round.prices_size(), priced_limits.size()),
         "it has no price for each limit");
  std::vector<RoughSlopes> slopes;
  for (const float price : round.prices()) {
    const bool is_priced = priced_limits[slopes.size()];
    expect(price >= 0 && price <= (is_priced ? 1 : kBroken), "a price is out of range");
    slopes.push_back({price, is_priced ? 1 - price : kBroken});
  }
  return slopes;
}

BeamValue value_in(const wire::Beam& beam, std::size_t row, std::size_t column) {
  BeamValue value = 0;
  std::memcpy(&value, beam.values().data() + (row * beam.variables_size() + column) * sizeof value,
              sizeof value);
  return value;
}

void check_beam(const wire::Beam& beam, std::size_t limits) {
  const std::size_t rows = beam.spent_size();
  const std::size_t columns = beam.variables_size();
  expect(beam.neighbourhood() < kNeighbourhoods && rows > 0 && rows <= kBeamRows &&
             columns <= kMostFreed && beam.values().size() == rows * columns * sizeof(BeamValue) &&
             std::cmp_equal(beam.widths_size(), limits) &&
             std::cmp_equal(beam.sums_size(), rows * limits),
         "a beam's lists do not fit each other");
  const auto is_sum = [](Cost sum) { return sum > -4 * kLargestSum && sum < 4 * kLargestSum; };
  expect(std::ranges::all_of(beam.sums(), is_sum) && std::ranges::all_of(beam.widths(), is_sum),
         "a sum is out of range");
}

std::uint64_t extend(wire::Beam& beam, const BeamStep& step, std::span<const RoughSlopes> slopes,
                     Random& random) {
  constexpr std::uint64_t kWorkPerRow = 60;
  for (const BeamStep::Weights& term : step.terms)
    beam.mutable_widths()->mutable_data()[term.limit] -= term.highest;
  const std::size_t values = step.own_costs.size();
  const std::size_t rows = beam.spent_size();
  std::vector<float> spent(values);
  std::vector<float> with_limits;
  std::vector<Cost> sums(slopes.empty() ? 0 : values);
  std::vector<Longer> longer;
  longer.reserve(2 * kBeamRows + values);
  float most = beam.room() * (1 + kRoughness);
  std::uint64_t lot = random.below(UINT64_MAX);
  // The rows come with the best first, so the later ones are soon known to be too dear.
  for (std::size_t row = 0; row < rows; ++row) {
    const float before = beam.spent().data()[row];
    if (before > most) continue;
    for (std::size_t value = 0; value < values; ++value)
      spent[value] = before + step.own_costs[value];
    for (const BeamStep::Slice<float>& function : step.functions) {
      const float* cells = cells_for(function, beam, row);
      for (std::size_t value = 0; value < values; ++value) spent[value] += cells[value];
    }
    if (!slopes.empty()) add_slack_of_limits(beam, row, step, slopes, with_limits = spent, sums);
    const float* totals = slopes.empty() ? spent.data() : with_limits.data();
    for (std::size_t value = 0; value < values; ++value) {
      if (!(totals[value] <= most)) continue;
      lot = lot * 6364136223846793005 + 1;
      longer.push_back(
          {std::uint64_t{std::bit_cast<std::uint32_t>(totals[value])} << 32 | lot >> 32,
           spent[value], static_cast<std::uint16_t>(row), static_cast<BeamValue>(value)});
    }
    if (longer.size() < 2 * kBeamRows) continue;
    keep_best(longer);
    most = longer.back().total();
  }
  keep_best(longer);
  std::sort(longer.begin(), longer.end());
  take_rows(beam, longer, step);
  return rows * (kWorkPerRow + values * (2 + step.functions.size() / 3 + 2 * slopes.size()));
}

void keep_best_row(wire::Beam& beam) {
  beam.mutable_spent()->Truncate(1);
  beam.mutable_values()->resize(beam.variables_size() * sizeof(BeamValue));
  beam.mutable_sums()->Truncate(beam.widths_size());
}

}  // namespace asymdpop::pruning
