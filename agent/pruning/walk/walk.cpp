#include "agent/pruning/walk/walk.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "common/base/error.h"

namespace asymdpop::pruning {
namespace {

constexpr std::size_t kLeastFreed = 6;
constexpr std::size_t kUsuallyMostFreed = 28;
// These are for up to so many variables. More take longer to be freed in turn.
constexpr std::size_t kVariablesForPatience = 250;
constexpr unsigned kRoundsBeforeKick = 3;
constexpr unsigned kRoundsBeforeNewStart = 80;

}  // namespace

Walk::Walk(const wire::Task::Walk& first_task, std::vector<bool> priced_limits)
    : terrain_(first_task, !priced_limits.empty()),
      priced_limits_(std::move(priced_limits)),
      random_(first_task.random_seed()),
      values_(first_task.places_size()) {}

void Walk::take_task(const wire::Task::Walk& task) {
  if (task.values().empty() || task.cost() >= best_cost()) return;
  expect(std::cmp_equal(task.values_size(), values_.size()),
         "it does not give each variable a value");
  values_.assign(task.values().begin(), task.values().end());
  base_ = {};
  since_kick_ = {};
  idle_rounds_ = rounds_on_base_ = 0;
}

wire::Freed Walk::begin_round(std::vector<float> prices) {
  const std::size_t patience = 1 + terrain_.choices() / kVariablesForPatience;
  if (idle_rounds_ > kRoundsBeforeKick * patience) {
    values_ = base_.values;
    if (rounds_on_base_ > kRoundsBeforeNewStart * patience) {
      base_ = {};
      terrain_.shake_all(values_, random_);
    } else {
      terrain_.shake_region(values_, random_);
    }
    since_kick_ = {};
  }
  wire::Freed round;
  round.mutable_prices()->Add(prices.begin(), prices.end());
  round.mutable_values()->Add(values_.begin(), values_.end());
  round.mutable_freed_by()->Resize(round.values_size(), 0);
  slopes_ = rough_slopes(round, priced_limits_);
  freed_.clear();
  while (freed_.size() < kNeighbourhoods) {
    const std::uint32_t bit = 1U << freed_.size();
    const auto size = static_cast<std::size_t>(random_.between(kLeastFreed, kUsuallyMostFreed));
    for (const std::uint32_t place : freed_.emplace_back(terrain_.neighbourhood(size, random_))) {
      round.mutable_freed_by()->mutable_data()[place] |= bit;
    }
  }
  return round;
}

wire::Beams Walk::take_outlook(const wire::Outlook& outlook) {
  judge(score_of(outlook));
  sums_.assign(outlook.sums().begin(), outlook.sums().end());
  room_.assign(outlook.room().begin(), outlook.room().end());
  wire::Beams beams;
  beams.set_ending(UINT32_MAX);
  for (std::uint32_t number = 0; number < kNeighbourhoods; ++number) {
    wire::Beam& beam = *beams.add_beams();
    beam.set_neighbourhood(number);
    beam.set_room(room_[number] + slack_of(sums_));
    beam.add_spent(0);
    for (std::size_t limit = 0; limit < sums_.size(); ++limit) {
      const auto entry = static_cast<int>(limit * kNeighbourhoods + number);
      beam.add_sums(sums_[limit] - outlook.released(entry));
      beam.add_widths(outlook.widths(entry));
    }
  }
  return beams;
}

Walk::Score Walk::score_of(const wire::Outlook& outlook) const {
  Score score{static_cast<double>(outlook.broken()), outlook.cost()};
  for (std::size_t limit = 0; limit < priced_limits_.size(); ++limit) {
    const Cost excess = std::max<Cost>(0, outlook.sums(static_cast<int>(limit)));
    if (priced_limits_[limit]) {
      score.cost = add_costs(score.cost, excess);
    } else {
      score.broken += static_cast<double>(excess);
    }
  }
  return score;
}

void Walk::judge(Score score) {
  idle_rounds_ = score < since_kick_ ? 0 : idle_rounds_ + 1;
  since_kick_ = std::min(since_kick_, score);
  rounds_on_base_ = score < base_.score ? 0 : rounds_on_base_ + 1;
  if (score <= base_.score) base_ = {score, values_};
  if (score < best_.score) best_ = base_;
}

float Walk::slack_of(std::span<const Cost> sums) const {
  float slack = 0;
  for (std::size_t limit = 0; limit < sums.size(); ++limit)
    slack += slopes_[limit].slack({sums[limit], 0});
  return slack;
}

// A beam has met its freed variables in the order of their places.
void Walk::take_moves(const wire::Extended& extended) {
  const auto saving = [this](const wire::Beam& beam) {
    return room_[beam.neighbourhood()] - beam.spent(0);
  };
  std::vector<std::pair<float, const wire::Beam*>> moves;
  for (const wire::Beam& beam : extended.beams()) {
    const float cost = slack_of({beam.sums().data(), sums_.size()}) - saving(beam);
    if (!std::isnan(cost)) moves.emplace_back(cost, &beam);
  }
  std::ranges::stable_sort(moves, {}, &std::pair<float, const wire::Beam*>::first);
  const std::vector<std::uint32_t> old_values = values_;
  std::vector<Cost> sums = sums_;
  std::vector<bool> is_touched(values_.size());
  for (const auto& [cost, beam] : moves) {
    const std::vector<std::uint32_t>& places = freed_[beam->neighbourhood()];
    expect(std::cmp_equal(beam->variables_size(), places.size()),
           "a beam has other variables than were freed");
    std::vector<std::size_t> changed;
    for (std::size_t column = 0; column < places.size(); ++column) {
      if (value_in(*beam, 0, column) != old_values[places[column]]) changed.push_back(column);
    }
    std::vector<Cost> moved = sums;
    for (std::size_t limit = 0; limit < sums.size(); ++limit) {
      moved[limit] = std::clamp(sums[limit] + beam->sums(static_cast<int>(limit)) - sums_[limit],
                                -kLargestSum, kLargestSum);
    }
    const bool pays = slack_of(moved) - slack_of(sums) <= saving(*beam) + kRoughness * beam->room();
    if (!pays || std::ranges::any_of(
                     changed, [&](std::size_t column) { return is_touched[places[column]]; }))
      continue;
    sums = std::move(moved);
    for (const std::size_t column : changed) {
      terrain_.move(places[column], value_in(*beam, 0, column), values_, is_touched);
    }
  }
}

}  // namespace asymdpop::pruning
