#include "common/tree/schedule.h"

#include <algorithm>

namespace asymdpop {

bool is_kept(const Schedule& schedule, const Step& step, Slot input, const VariableFacts& facts) {
  const Scope& scope = schedule.scopes[input];
  return scope.intersects(step.batch) ||
         std::ranges::any_of(schedule.scopes[step.result], [&](Rank variable) {
           return facts.is_cut(variable) && !scope.contains(variable);
         });
}

}  // namespace asymdpop
