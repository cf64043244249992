#include "coordinator/planner/work_budget.h"

#include <algorithm>
#include <utility>

namespace asymdpop {
namespace {

constexpr double kSecondsPerEffort = 6e-8;
constexpr std::uint64_t kEffortBetweenReports = 100'000;

std::uint64_t effort_of(double seconds) {
  // The ceiling is centuries away, and leaves room to convert effort into smaller units.
  return static_cast<std::uint64_t>(std::clamp(seconds / kSecondsPerEffort, 0.0, 0x1p56));
}

double seconds_of(std::uint64_t effort) { return static_cast<double>(effort) * kSecondsPerEffort; }

}  // namespace

WorkBudget::WorkBudget(double seconds, const std::atomic<bool>& cancelled, OnProgress on_progress)
    : most_effort_(effort_of(seconds)),
      cancelled_(cancelled),
      on_progress_(std::move(on_progress)) {}

WorkBudget::WorkBudget(double seconds, WorkBudget& whole)
    : most_effort_(effort_of(seconds)), cancelled_(whole.cancelled_), whole_(&whole) {}

void WorkBudget::spend(std::uint64_t effort, std::uint64_t nominal_effort) {
  nominal_effort_ += nominal_effort;
  effort_ += effort;
  if (whole_ != nullptr) whole_->spend(effort, nominal_effort);
  if (!on_progress_ || effort_ < next_report_) return;
  next_report_ = effort_ + kEffortBetweenReports;
  on_progress_("planning", is_spent() ? 1 : seconds_spent() / (seconds_spent() + seconds_left()));
}

double WorkBudget::seconds_spent() const { return seconds_of(effort_); }

double WorkBudget::nominal_seconds_spent() const { return seconds_of(nominal_effort_); }

double WorkBudget::seconds_left() const { return seconds_of(effort_left()); }

std::uint64_t WorkBudget::effort_left() const { return is_spent() ? 0 : most_effort_ - effort_; }

}  // namespace asymdpop
