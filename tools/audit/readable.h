#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "tools/audit/audit.h"

namespace asymdpop::privacy {

// What another agent computed of an exposed function, in the problem file's own values, units and
// sign. Costs are exact decimal text, and are absent where they are not finite.
struct ReadableReconstruction {
  using CostTexts = std::vector<std::optional<std::string>>;

  CostTexts differences;
  bool has_finite_difference = false;
  CostTexts table;  // It is filled only where no difference is finite.
  std::vector<std::vector<Value>> forbidden;
};

// Requires a function that has a reconstruction.
ReadableReconstruction make_readable(const AuditedFunction& function, const Audit& audit);

// Joins the costs with `separator`, and writes `absent` for those that are not finite.
std::string join_costs(const ReadableReconstruction::CostTexts& costs, std::string_view separator,
                       std::string_view absent);

}  // namespace asymdpop::privacy
