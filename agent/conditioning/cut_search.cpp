#include "agent/conditioning/cut_search.h"

namespace asymdpop {

CutSearch::CutSearch(const std::vector<Rank>& cuts, const LocalPlan& plan) {
  for (const Rank cut : cuts) {
    cuts_.push_back({cut, plan.domain_size(cut)});
    present_[cut] = 0;
  }
}

std::optional<Assignment> CutSearch::next(Cost optimum) {
  if (is_back_at_best_) return std::nullopt;
  // Where all is forbidden, the last values are as good as any and need no further pass.
  const bool is_best = optimum < best_cost_ || best_cost_ == kForbidden;
  if (is_best) {
    best_cost_ = optimum;
    best_ = present_;
  }
  if (advance()) return present_;
  if (is_best) return std::nullopt;
  is_back_at_best_ = true;
  return best_;
}

bool CutSearch::advance() {
  for (auto cut = cuts_.rbegin(); cut != cuts_.rend(); ++cut) {
    std::uint32_t& value = present_[cut->variable];
    if (++value < cut->size) return true;
    value = 0;
  }
  return false;
}

}  // namespace asymdpop
