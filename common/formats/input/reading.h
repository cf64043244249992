#pragma once

#include <cstddef>
#include <cstdint>
#include <set>
#include <string>
#include <string_view>
#include <utility>

#include "common/base/progress.h"
#include "common/formats/input/axes.h"
#include "common/formats/input/number.h"
#include "common/formats/input/source.h"
#include "common/formats/limits.h"
#include "common/problem/problem.h"

namespace asymdpop {

// What the readers of all formats share while they read one problem: the rules for costs, the
// limits, the warnings given so far and the progress.
class Reading {
 public:
  Reading(const Limits& limits, Warn warn, OnProgress on_progress = {})
      : limits_(limits), warn_(std::move(warn)), on_progress_(std::move(on_progress)) {}

  const Limits& limits() const { return limits_; }

  // Must be called before the first cost is read.
  void set_objective(Objective objective) { objective_ = objective; }

  // Returns a cost as a table stores it: the objective's own infinity becomes kForbidden.
  Decimal cost(std::string_view text, Place place);
  Decimal cost(Decimal number, Place place);

  // Each throws a `too_large` Error if what it is asked for would pass a limit.
  std::size_t reserve_table(const Axes& axes);  // Returns the number of cells.
  void reserve_cells(std::size_t cells);
  void reserve_domain(std::size_t values);
  void spend_steps(std::size_t steps);

  // Appends the whole numbers from `low` to `high` to a domain.
  void append_range(Domain& domain, std::int64_t low, std::int64_t high);

  // Gives the first warning on each topic, and drops the rest.
  void warn_once(std::string_view topic, Place place, std::string_view message);

  // Progress is measured in the parts of a file, such as its constraints.
  void expect_parts(std::size_t count) { parts_expected_ = count; }
  void finish_part();
  // Call it for each item of a part that may be long, such as the cells of a table.
  void advance_in_part(std::size_t done, std::size_t total) {
    constexpr std::size_t kItemsBetweenReports = 4096;
    if (++items_ % kItemsBetweenReports == 0) report_progress(done, total);
  }

 private:
  void report_progress(std::size_t done_in_part, std::size_t total_in_part) const;

  Limits limits_;
  Warn warn_;
  OnProgress on_progress_;
  std::size_t parts_expected_ = 1;
  std::size_t parts_finished_ = 0;
  std::size_t items_ = 0;
  Objective objective_ = Objective::minimize;
  std::set<std::string, std::less<>> warned_topics_;
  std::size_t cells_ = 0;
  std::size_t steps_ = 0;
};

}  // namespace asymdpop
