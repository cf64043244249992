#include "coordinator/core/pruning/steering.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace asymdpop {
namespace {

// The search under one cap is allowed this fraction of the work of the next cap's tables.
constexpr double kShareOfNextTables = 0.6;
constexpr double kShareForBeam = 0.12;
constexpr double kGrowthOfWork = 4;
// A forecast of a proof's work may be wrong by this factor.
constexpr double kRoomForError = 3;

}  // namespace

void Steering::take(const wire::Finding& finding) {
  const Cost bound = finding.bound();
  if (const std::optional<Stage> before = std::exchange(before_smoothing_, std::nullopt)) {
    // Only new tables have a width. Otherwise all goes on as before.
    if (finding.cell_bytes() == 0) {
      stage_ = *before;
      phase_ = stage_.beam_rows == 0 ? Phase::tables : Phase::beam;
      return;
    }
  }
  if (phase_ == Phase::tables) {
    stage_.table_bound = bound;
    first_bound_ = first_bound_.value_or(bound);
    if (bound == kForbidden) return;
    stage_.larger = caps_.after(stage_.tables);
    stage_.allowance = kShareOfNextTables *
                       (stage_.larger ? stage_.larger->work : kGrowthOfWork * stage_.tables.work);
    return;
  }
  const auto work = std::max(1.0, static_cast<double>(finding.work()));
  stage_.spent += work;
  work_done_ += work;
  if (bound == kForbidden || bound <= stage_.table_bound) return;
  const auto slack = static_cast<double>(bound - stage_.table_bound);
  // A beam fills every level, so its work says little about a proof's.
  if (phase_ == Phase::beam && stage_.proven_slack == 0) stage_.proven_slack = slack;
  if (phase_ != Phase::proof || bound < limit_) return;
  if (stage_.work_of_proof > 0 && slack > stage_.proven_slack) {
    power_ = std::clamp(
        std::log(work / stage_.work_of_proof) / std::log(slack / stage_.proven_slack), 1.0, 20.0);
  }
  stage_.proven_slack = slack;
  stage_.work_of_proof = work;
}

wire::Task Steering::next_task(const Bracket& known) {
  constexpr std::uint32_t kFirstRowsOfDive = 16;
  if (is_smoothing_due(known)) return smooth(known.cost);
  if (phase_ == Phase::tables) return beam(known.cost);
  if (stage_.spent >= stage_.allowance) {
    if (stage_.larger) return build(*stage_.larger);
    stage_.allowance = kGrowthOfWork * stage_.spent;
    if (stage_.beam_rows < sizes_.beam_rows) return beam(known.cost);
  }
  if (known.cost == kForbidden) {
    const double work = std::min(stage_.allowance - stage_.spent, known.patience - work_done_);
    return search(Phase::dive, kForbidden, work, std::min(kFirstRowsOfDive, sizes_.batch_rows));
  }
  const bool is_out_of_reach = work_to_prove(known.goal) > kRoomForError * stage_.allowance;
  return stage_.larger && is_out_of_reach ? build(*stage_.larger) : proof(known);
}

bool Steering::can_wait(const Bracket& known) const {
  constexpr double kWorkOfLargeTables = 1e9;
  return !has_new_tables() ||
         (known.cost != kForbidden && stage_.tables.work >= kWorkOfLargeTables);
}

wire::Task Steering::build(const CapForecast& tables) {
  phase_ = Phase::tables;
  stage_ = {.tables = tables};
  work_done_ += stage_.tables.work;
  wire::Task task;
  task.mutable_build()->set_cap(stage_.tables.cap);
  return task;
}

bool Steering::is_smoothing_due(const Bracket& known) const {
  constexpr double kShareBeforeSmoothing = 0.05;
  if (!smoothing_ || !sizes_.has_room_to_spare) return false;
  if (smoothing_ != Smoothing::once_slow) return true;
  if (known.cost == kForbidden || phase_ == Phase::tables) return false;
  const bool is_past_halfway = known.bound - first_bound_.value() >= known.cost - known.bound;
  return work_done_ >= (is_past_halfway ? 1 : kShareBeforeSmoothing) * caps_.work_of_smoothing();
}

wire::Task Steering::smooth(Cost cost) {
  phase_ = Phase::tables;
  before_smoothing_ = std::exchange(stage_, {.tables = stage_.tables});
  wire::Task task;
  task.mutable_smooth()->set_cost(cost);
  task.mutable_smooth()->set_always(std::exchange(smoothing_, std::nullopt) ==
                                    Smoothing::at_once_and_always);
  return task;
}

wire::Task Steering::beam(Cost limit) {
  // If the last beam found nothing better, the best is likely to be the optimum.
  const bool has_paid = std::exchange(cost_before_beam_, limit) > limit || limit == kForbidden;
  const double work = (has_paid ? kShareForBeam : kShareForBeam / 3) * stage_.allowance;
  // Where no bucket was divided, one candidate is enough for the proof.
  const double rows = stage_.tables.split_buckets == 0 ? 1 : work / stage_.tables.work_per_row;
  stage_.beam_rows = static_cast<std::uint32_t>(std::clamp<double>(rows, 1, sizes_.beam_rows));
  wire::Task task = search(Phase::beam, limit, /*most_work=*/0, stage_.beam_rows);
  wire::Sweep& sweep = *task.mutable_search()->mutable_sweep();
  sweep.set_most_rows(stage_.beam_rows);
  sweep.set_most_remembered(std::min(sizes_.remembered_rows, 2 * stage_.beam_rows));
  return task;
}

// Each search that ends proves its limit. The limits are chosen so that each takes a few times the
// work of the last, and all the earlier ones thus add little.
wire::Task Steering::proof(const Bracket& known) {
  const auto slack_of = [&](Cost cost) { return static_cast<double>(cost - stage_.table_bound); };
  const double growth = std::pow(kGrowthOfWork, 1 / power_);
  const double slack = std::ceil(std::max(stage_.proven_slack, slack_of(known.bound)) * growth);
  // Under the last cap, a search that is cut off would only have to be repeated.
  const double most_work = (stage_.larger ? 1 : kGrowthOfWork * kGrowthOfWork) * stage_.allowance;
  if (work_to_prove(known.goal).value_or(kUnbounded) <= stage_.allowance ||
      slack * std::sqrt(growth) >= slack_of(known.goal)) {
    return search(Phase::proof, known.goal, kRoomForError * most_work, sizes_.batch_rows);
  }
  const Cost limit = std::max(stage_.table_bound + static_cast<Cost>(slack), known.bound + 1);
  return search(Phase::proof, limit, most_work, sizes_.batch_rows);
}

wire::Task Steering::search(Phase phase, Cost limit, double most_work, std::uint32_t first_rows) {
  constexpr double kMostWork = 1e17;
  phase_ = phase;
  limit_ = limit;
  wire::Task task;
  wire::Task::Search& search = *task.mutable_search();
  search.set_limit(limit);
  search.set_most_work(static_cast<std::uint64_t>(std::ceil(std::min(most_work, kMostWork))));
  wire::Sweep& sweep = *search.mutable_sweep();
  sweep.set_first_rows(first_rows);
  sweep.set_most_rows(sizes_.batch_rows);
  sweep.set_most_remembered(sizes_.remembered_rows);
  sweep.set_number(++sweeps_);
  return task;
}

// Returns a forecast from the last proof under this cap, if one has ended.
std::optional<double> Steering::work_to_prove(Cost goal) const {
  if (stage_.work_of_proof == 0) return std::nullopt;
  const auto slack = static_cast<double>(goal - stage_.table_bound);
  return stage_.work_of_proof * std::pow(slack / stage_.proven_slack, power_);
}

}  // namespace asymdpop
