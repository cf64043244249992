#pragma once

#include <optional>
#include <vector>

#include "agent/core/local_plan.h"

namespace asymdpop {

// A root's walk through all values of the cut variables, one propagation each, and back to the
// best of them.
class CutSearch {
 public:
  CutSearch(const std::vector<Rank>& cuts, const LocalPlan& plan);

  // Takes the optimum for the present values, which start at all zero. Returns those to propagate
  // next, or nothing once the tables in place are the best's.
  std::optional<Assignment> next(Cost optimum);

  Cost best_cost() const { return best_cost_; }
  const Assignment& best() const { return best_; }

 private:
  bool advance();

  std::vector<Dimension> cuts_;
  Assignment present_;
  Assignment best_;
  Cost best_cost_ = kForbidden;
  bool is_back_at_best_ = false;
};

}  // namespace asymdpop
