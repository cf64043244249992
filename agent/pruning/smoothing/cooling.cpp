#include "agent/pruning/smoothing/cooling.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "common/tree/search_terms.h"

namespace asymdpop::pruning {
namespace {

constexpr double kFallOfHeat = 100;
constexpr unsigned kSweepsPerBound = 5;
// The bound's rises fall with the heat, so all that are to come add up to so many times the last.
constexpr double kRisesToCome = 4;
// Going past the target is much faster. A function of three variables hears of two at once, and
// would then swing.
constexpr double kLongStep = 1.6;
// All prices move at once, so each goes only a part of the way, and keeps a part of its speed.
constexpr double kPartOfPriceMove = 0.5;
// Scaled costs stay below this, so that their shifts are exact as doubles.
constexpr double kMostScaledRange = 0x1p46;

}  // namespace

std::optional<wire::Smooth> Cooling::next_request(const wire::Beliefs& beliefs) {
  if (result_) return std::nullopt;
  const bool has_bound = sweeps_ % kSweepsPerBound == 0;
  if (sweeps_++ == 0) return take_survey(beliefs) ? std::optional(request()) : std::nullopt;
  const auto to_beat = static_cast<double>(start_.bound);
  const bool has_prices =
      std::ranges::any_of(limits_, [](const Limit& one) { return one.price > 0; });
  if (sweeps_ > kSmoothingSweeps) {
    const double bound = with_prices(beliefs.bound());
    const bool helps =
        bound > to_beat ||
        (has_prices && bound > survey_.bound() + static_cast<double>(survey_.offset()));
    return helps || start_.always ? std::optional(last_request()) : std::nullopt;
  }
  if (has_bound && limits_.empty() && !start_.always) {
    const double bound = with_prices(beliefs.bound());
    const double rise = bound - std::exchange(last_bound_, bound);
    if (bound + kRisesToCome * rise < to_beat) return std::nullopt;
  }
  move_prices(beliefs);
  heat_ /= std::pow(kFallOfHeat, 1.0 / kSmoothingSweeps);
  return request();
}

wire::Smooth Cooling::request() const {
  wire::Smooth request;
  request.set_heat(heat_);
  request.set_step(survey_.arity() <= 2 ? kLongStep : 1);
  request.set_wants_bound(sweeps_ % kSweepsPerBound == 0);
  for (const Limit& limit : limits_) request.add_prices(limit.price);
  return request;
}

// Returns false if the costs are too large to smooth.
bool Cooling::take_survey(const wire::Beliefs& survey) {
  constexpr double kGapOverRange = 0.2;
  survey_ = survey;
  for (std::size_t index = 0; index < limits_.size(); ++index) {
    const auto [least, width] = start_.sums[index];
    if (start_.priced_limits[index])
      survey_.set_range(survey_.range() + static_cast<double>(width + std::abs(least)));
  }
  gap_ = kGapOverRange * survey_.range();
  if (start_.cost != kForbidden)
    gap_ = std::min(gap_, static_cast<double>(start_.cost - start_.bound));
  gap_ = std::max(1.0, gap_);
  heat_ = gap_ / static_cast<double>(std::max<std::uint64_t>(1, survey.functions()));
  return survey_.range() >= 0 && survey_.range() < kMostScaledRange;
}

double Cooling::with_prices(double above_offsets) const {
  double total = above_offsets + static_cast<double>(survey_.offset());
  for (std::size_t index = 0; index < limits_.size(); ++index) {
    total += limits_[index].price * static_cast<double>(start_.sums[index].least);
  }
  return total;
}

// This is Newton's step, but no further than the heat lets a function's choice change.
void Cooling::move_prices(const wire::Beliefs& beliefs) {
  for (std::size_t index = 0; index < limits_.size(); ++index) {
    const wire::Beliefs::Use& use = beliefs.uses(static_cast<int>(index));
    const auto [least, width] = start_.sums[index];
    const double excess = use.mean() + static_cast<double>(least);
    const double furthest = heat_ / use.reach();
    const double wanted = kPartOfPriceMove * heat_ * excess / std::max(use.variance(), 1e-9);
    if (!(furthest >= 0 && furthest < 1e30) || std::isnan(wanted)) continue;
    auto& [price, last_move] = limits_[index];
    const double move = std::clamp(wanted, -furthest, furthest) + kPartOfPriceMove * last_move;
    const double most = start_.priced_limits[index] ? 1
                                                    : 0x1p10 * std::max(1.0, survey_.range()) /
                                                          static_cast<double>(width + 1);
    const double moved = std::clamp(price + move, 0.0, most);
    last_move = moved - std::exchange(price, moved);
  }
}

// Each function and each unit of a limit may lose one scaled unit to rounding.
wire::Smooth Cooling::last_request() {
  constexpr double kGapOverLoss = 300;
  auto roundings = static_cast<double>(survey_.functions());
  for (const SumRange& sum : start_.sums) roundings += static_cast<double>(sum.width);
  const double most = std::min(0x1p38, kMostScaledRange / std::max(1.0, survey_.range()) / 0x1p6);
  const double scale =
      std::floor(std::clamp(kGapOverLoss * roundings / gap_, 1.0, std::max(1.0, most)));
  result_ = {survey_.offset(), static_cast<Cost>(scale)};
  wire::Smooth last;
  last.set_scale(result_->scale);
  for (const Limit& limit : limits_) {
    last.add_prices(
        static_cast<double>(result_->prices.emplace_back(std::llround(scale * limit.price))));
  }
  return last;
}

}  // namespace asymdpop::pruning
