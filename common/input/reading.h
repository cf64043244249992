#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <utility>

#include "common/base/progress.h"
#include "common/input/axes.h"
#include "common/input/limits.h"
#include "common/input/number.h"
#include "common/input/source.h"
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
  Objective objective() const { return objective_; }

  // Returns a cost as a table stores it: the objective's own infinity becomes kForbidden.
  Decimal cost(std::string_view text, Place place);
  Decimal cost(Decimal number, Place place);

  void warn_of_rounding(Place place);

  // Tells whether one table over the axes is within the limits, and says how it is not.
  bool has_room_for(const Axes& axes) const;
  std::string excess_of(const Axes& axes) const;

  // Each throws a `too_large` Error if what it is asked for would pass a limit.
  std::size_t check_table(const Axes& axes) const;  // Returns the number of cells.
  void reserve_cells(std::size_t cells);
  void reserve_domain(std::size_t values);
  void spend_steps(std::size_t steps) {
    if ((steps_ += steps) > limits_.steps) throw out_of_steps();
  }
  std::size_t cells() const { return cells_; }
  std::size_t steps() const { return steps_; }

  // Appends the whole numbers from `low` to `high` to a domain.
  void append_range(Domain& domain, std::int64_t low, std::int64_t high);

  bool wants_warnings() const { return warn_ != nullptr; }
  // These give the first warning on each topic, or the first few, and drop the rest.
  void warn_once(std::string_view topic, Place place, std::string_view message) {
    warn(topic, 1, place, message);
  }
  void warn_of_slip(std::string_view topic, Place place, std::string_view message) {
    warn(topic, 5, place, message);
  }

  // Returns "file:line". It is quick for places that come in the order of their file.
  std::string describe(Place place);

  // Progress is measured in the parts of a file, such as its constraints.
  void expect_parts(std::size_t count) { parts_expected_ = count; }
  void finish_part();
  // Call it for each item of a part that may be long, such as the cells of a table.
  void advance_in_part(std::size_t done, std::size_t total) {
    constexpr std::size_t kItemsBetweenReports = 4096;
    if (++items_ % kItemsBetweenReports == 0) report_progress(done, total);
  }

 private:
  Error out_of_steps() const;
  void warn(std::string_view topic, int most, Place place, std::string_view message);
  void report_progress(std::size_t done_in_part, std::size_t total_in_part) const;

  Limits limits_;
  Warn warn_;
  OnProgress on_progress_;
  std::size_t parts_expected_ = 1;
  std::size_t parts_finished_ = 0;
  std::size_t items_ = 0;
  Objective objective_ = Objective::minimize;
  std::map<std::string, int> warnings_by_topic_;
  Place last_described_;
  std::size_t last_line_ = 0;
  std::size_t cells_ = 0;
  std::size_t steps_ = 0;
};

}  // namespace asymdpop
