#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "common/expression/splitting/trace.h"

namespace asymdpop::expression {

// One operation of a wide formula. It reads a few variables and the results of earlier steps, which
// are further inputs of the trace, after its axes.
struct Step {
  Object formula;
  Inputs inputs;
  std::optional<std::size_t> result;    // A step without one adds to the cost.
  std::optional<std::int64_t> ceiling;  // Any result above this has the same effect as this.
};

// Steps on the same variables. It becomes one table.
struct Stage {
  std::vector<Step> steps;
  Inputs axes;
  Inputs carried;  // Later stages read these results. Together they are the running total.
};

// Returns the steps that compute the costs, finishing each total before it begins the next.
std::vector<Step> steps_for(Trace& trace, std::span<const Object> costs);

// Reorders the steps so that all totals go through the variables side by side. A variable is then
// in one table instead of several, but more is carried. Returns nothing if that is their order
// already.
std::optional<std::vector<Step>> side_by_side(const std::vector<Step>& steps,
                                              std::size_t axis_count);

std::vector<Stage> stages_of(std::vector<Step> steps, std::size_t axis_count);

}  // namespace asymdpop::expression
