#pragma once

#include <cmath>
#include <optional>
#include <utility>

#include "coordinator/planner/orders.h"

namespace asymdpop {

// Moves one variable of `present.order` at a time until `progress(best)` reaches 1, and returns
// what had the least `score`. `assess(order, present, acceptable)` may return nothing for an order
// that would score above `acceptable`. Temperatures are in the logarithm of the score.
template <typename Scored, typename Progress, typename Assess>
Scored anneal_order(Scored present, double hottest, double coldest, Random& random,
                    Progress progress, Assess assess) {
  Scored best = present;
  while (best.order.size() > 1 && progress(best) < 1) {
    const double temperature = hottest * std::pow(coldest / hottest, progress(best));
    const double acceptable = present.score * std::pow(1 - random.fraction(), -temperature);
    std::optional<Scored> next = assess(with_one_moved(present.order, random), present, acceptable);
    if (!next || next->score > acceptable) continue;
    present = std::move(*next);
    if (present.score < best.score) best = present;
  }
  return best;
}

}  // namespace asymdpop
