#include "agent/pruning/tree_top.h"

#include <algorithm>
#include <utility>

#include "agent/pruning/diffusion.h"
#include "agent/pruning/search/candidates.h"

namespace asymdpop::pruning {

void TreeTop::take_task(const wire::Task& task, Outbox& outbox) {
  expect(!finding_, "it gives a task before the last one is done");
  finding_.emplace().set_root(root_);
  if (task.has_build()) {
    cap_ = task.build().cap();
    return table_bound_ ? ask_for_bounds(outbox) : spread(/*is_last=*/false, outbox);
  }
  expect(table_bound_ && *table_bound_ != kForbidden, "it asks for a search without tables");
  finding_->set_bound(cost_of(0));
  if (task.has_walk()) return begin_walk(task.walk(), outbox);
  if (task.has_smooth()) return begin_smoothing(task.smooth(), outbox);
  if (task.has_price()) return complete(task.price().values(), outbox);

  const Cost limit = task.search().limit();
  expect(task.has_search() && limit > cost_of(0) && (limit <= kLargestCost || limit == kForbidden),
         "its task is unknown, or has an impossible limit");
  // All costs are whole numbers.
  const __int128 most = (__int128{limit} - 1 - units_.offset) * units_.scale - *table_bound_;
  limit_ =
      limit == kForbidden || most >= kNoLimit ? kNoLimit : static_cast<std::uint64_t>(most + 1);
  is_completing_ = false;
  wire::Candidates candidates = only_candidate(limit_);
  *candidates.mutable_sweep() = task.search().sweep();
  candidates.set_work_left(task.search().most_work());
  check_sweep(candidates.sweep());
  outbox.push_back({std::move(candidates)});
}

void TreeTop::take_answer(BucketMessage answer, Outbox& outbox, Effects& effects) {
  if (const auto* minima = std::get_if<wire::Minima>(&answer.body)) {
    return take_minima(*minima, outbox);
  }
  if (const auto* slacks = std::get_if<wire::Slacks>(&answer.body)) {
    return take_slacks(*slacks, outbox, effects);
  }
  if (const auto* outlook = std::get_if<wire::Outlook>(&answer.body)) {
    finding_->set_work(finding_->work() + outlook->work());
    return ask(walk_->take_outlook(*outlook), outbox);
  }
  if (const auto* beliefs = std::get_if<wire::Beliefs>(&answer.body)) {
    if (!take_beliefs(*beliefs, outbox)) return;
  } else if (const auto* extended = std::get_if<wire::Extended>(&answer.body)) {
    if (!take_moves(*extended, outbox)) return;
  } else {
    take_bounds(std::get<wire::Bounds>(answer.body));
  }
  effects.finding = std::exchange(finding_, std::nullopt);
}

// The tables have each limit's price on what its terms add above their least.
void TreeTop::take_bounds(const wire::Bounds& bounds) {
  __int128 bound = bounds.constant();
  bool is_infeasible = bounds.constant() == kForbidden;
  sums_.clear();
  for (int limit = 0; limit < bounds.least_size(); ++limit) {
    const SumRange& sum = sums_.emplace_back(SumRange{bounds.least(limit), bounds.widths(limit)});
    const ExactSlopes slopes =
        exact_slopes(units_.prices[limit], units_.scale, priced_limits_[limit]);
    is_infeasible = is_infeasible || slopes.slack(sum) >= kForbidden;
    if (!is_infeasible) bound += slopes.below * sum.least + slopes.slack(sum);
  }
  if (!is_infeasible && (bound > kLargestCost || bound < -kLargestCost)) throw_cost_overflow();
  table_bound_ = is_infeasible ? kForbidden : static_cast<Cost>(bound);
  finding_->set_cell_bytes(bounds.cell_bytes());
  finding_->set_bound(cost_of(0));
}

void TreeTop::begin_smoothing(const wire::Task::Smooth& task, Outbox& outbox) {
  expect(!cooling_ && task.cost() >= cost_of(0), "it smooths twice, or has an impossible cost");
  cooling_.emplace(Cooling::Start{cost_of(0), task.cost(), task.always(), sums_, priced_limits_});
  ask(cooling_->first_request(), outbox);
}

bool TreeTop::take_beliefs(const wire::Beliefs& beliefs, Outbox& outbox) {
  if (std::optional<wire::Smooth> request = cooling_->next_request(beliefs)) {
    ask(std::move(*request), outbox);
    return false;
  }
  if (!cooling_->result()) return true;
  units_ = *cooling_->result();
  ask_for_bounds(outbox);
  return false;
}

void TreeTop::begin_walk(const wire::Task::Walk& task, Outbox& outbox) {
  expect(walk_ || std::cmp_equal(task.places_size(), highest_.size),
         "it lacks a place for each bucket");
  if (!walk_) walk_.emplace(task, priced_limits_);
  walk_->take_task(task);
  most_work_ = task.most_work();
  begin_round(outbox);
}

void TreeTop::begin_round(Outbox& outbox) {
  std::vector<float> prices;
  for (const Cost price : units_.prices) {
    prices.push_back(
        static_cast<float>(static_cast<double>(price) / static_cast<double>(units_.scale)));
  }
  ask(walk_->begin_round(std::move(prices)), outbox);
}

bool TreeTop::take_moves(const wire::Extended& extended, Outbox& outbox) {
  constexpr std::uint64_t kWorkPerRound = 50'000;
  walk_->take_moves(extended);
  const std::uint64_t before = finding_->work();
  finding_->set_work(std::max(before, before + extended.work()) + kWorkPerRound);
  if (finding_->work() < most_work_) {
    begin_round(outbox);
    return false;
  }
  if (walk_->best_cost() == kForbidden) return true;
  finding_->mutable_values()->Add(walk_->best_values().begin(), walk_->best_values().end());
  finding_->set_cost(walk_->best_cost());
  return true;
}

template <typename Request>
void TreeTop::ask(Request request, Outbox& outbox) const {
  request.set_bucket(highest_.variable);
  outbox.push_back({std::move(request)});
}

// Diffusion goes on while it rules out values, or adds a fair part to what it has gained.
void TreeTop::take_minima(const wire::Minima& minima, Outbox& outbox) {
  constexpr double kLeastShareOfGain = 0.1;
  if (rounds_++ == 0) first_gain_ = minima.gain();
  const auto gain_over = [&minima](Cost earlier) {
    return static_cast<double>(minima.gain()) - static_cast<double>(earlier);
  };
  const bool is_moving = rounds_ == 1 ? minima.gain() != 0 || minima.ruled_out() > 0
                                      : minima.ruled_out() > last_minima_.ruled_out() ||
                                            gain_over(last_minima_.gain()) >
                                                kLeastShareOfGain * gain_over(first_gain_);
  last_minima_ = minima;
  const bool is_last = !is_moving || minima.gain() == kForbidden || rounds_ + 1 == kMostSpreads;
  spread(is_last, outbox);
  if (is_last) ask_for_bounds(outbox);
}

void TreeTop::take_slacks(const wire::Slacks& slacks, Outbox& outbox, Effects& effects) {
  const bool has_found = !slacks.totals().empty();
  if (!is_completing_) {
    finding_->set_work(slacks.work());
    finding_->set_bound(cost_of(
        std::min<std::uint64_t>(has_found ? slacks.totals(0) : limit_, slacks.least_skipped())));
    if (has_found) return complete(slacks.values(), outbox);
  } else if (has_found) {
    *finding_->mutable_values() = slacks.values();
    finding_->set_cost(cost_of(slacks.totals(0)));
  }
  effects.finding = std::exchange(finding_, std::nullopt);
}

void TreeTop::spread(bool is_last, Outbox& outbox) const {
  wire::Spread request;
  request.set_is_last(is_last);
  ask(std::move(request), outbox);
}

void TreeTop::ask_for_bounds(Outbox& outbox) const {
  wire::Cap request;
  request.set_cap(cap_);
  request.set_scale(units_.scale);
  request.mutable_prices()->Add(units_.prices.begin(), units_.prices.end());
  ask(std::move(request), outbox);
}

// One more pass gives values to the buckets that need no search, and adds up the slack afresh.
void TreeTop::complete(const google::protobuf::RepeatedField<std::uint32_t>& values,
                       Outbox& outbox) {
  is_completing_ = true;
  wire::Candidates candidates = only_candidate(kNoLimit);
  candidates.mutable_sweep()->set_first_rows(1);
  candidates.mutable_sweep()->set_most_rows(1);
  candidates.set_completes(true);
  *candidates.mutable_given() = values;
  outbox.push_back({std::move(candidates)});
}

wire::Candidates TreeTop::only_candidate(std::uint64_t limit) {
  wire::Candidates candidates;
  candidates.set_bucket(highest_.variable);
  candidates.set_query(++queries_);
  for (const auto& [least, width] : sums_) {
    if (width == 0) continue;
    const auto room = static_cast<std::uint64_t>(std::clamp<Cost>(-least, 0, width));
    candidates.add_words(static_cast<std::uint32_t>(room));
    candidates.add_words(room >> 32);
  }
  candidates.add_groups(0);
  candidates.add_spent(0);
  candidates.add_limits(limit);
  return candidates;
}

Cost TreeTop::cost_of(std::uint64_t slack) const {
  if (slack >= kNoLimit || *table_bound_ == kForbidden) return kForbidden;
  const Cost scaled = add_costs(*table_bound_, static_cast<Cost>(slack));
  return add_costs(units_.offset, scaled / units_.scale + (scaled % units_.scale > 0 ? 1 : 0));
}

}  // namespace asymdpop::pruning
