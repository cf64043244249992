#pragma once

#include <atomic>
#include <cstdint>
#include <limits>

#include "common/base/progress.h"

namespace asymdpop {

inline constexpr double kUnbounded = std::numeric_limits<double>::infinity();

// The work that the planner may do. It is counted, not timed, so that a seed always gives the same
// plan. One unit of effort is the handling of one small table, and the seconds are those that a
// typical machine takes for it.
class WorkBudget {
 public:
  // `cancelled` must outlive it. `on_progress` hears what fraction has been spent.
  WorkBudget(double seconds, const std::atomic<bool>& cancelled, OnProgress on_progress = {});
  WorkBudget(const WorkBudget&) = delete;
  WorkBudget& operator=(const WorkBudget&) = delete;

  // Returns a budget for one task. What the task spends is spent here too.
  WorkBudget part(double seconds) { return {seconds, *this}; }

  // The nominal effort counts all tables alike, however wide their scopes. It paces a search, which
  // should try no fewer trees where they are dear to score. The true effort bounds the search.
  void spend(std::uint64_t effort, std::uint64_t nominal_effort);
  void spend(std::uint64_t effort) { spend(effort, effort); }

  double seconds_spent() const;
  double nominal_seconds_spent() const;
  double seconds_left() const;
  std::uint64_t effort_left() const;
  std::uint64_t nominal_effort_spent() const { return nominal_effort_; }
  bool is_spent() const { return effort_ >= most_effort_; }
  // A search should settle for what it has once this is true.
  bool should_stop() const { return is_spent() || cancelled_; }

 private:
  WorkBudget(double seconds, WorkBudget& whole);

  std::uint64_t most_effort_;
  const std::atomic<bool>& cancelled_;
  OnProgress on_progress_;
  WorkBudget* whole_ = nullptr;
  std::uint64_t effort_ = 0;
  std::uint64_t nominal_effort_ = 0;
  std::uint64_t next_report_ = 0;
};

}  // namespace asymdpop
