#include "common/problem/standing.h"

#include <fmt/format.h>

#include <cmath>
#include <cstdlib>

#include "common/problem/cost.h"

namespace asymdpop {

std::optional<double> gap_of(const wire::Standing& standing) {
  if (!standing.has_assignment() || standing.lacks_bound()) return std::nullopt;
  if (standing.cost() == standing.bound()) return 0;
  if (standing.cost() == 0) return std::nullopt;
  return static_cast<double>(std::abs(standing.cost() - standing.bound())) /
         static_cast<double>(std::abs(standing.cost()));
}

std::string to_string(const wire::Standing& standing) {
  const auto decimals = static_cast<int>(standing.decimals());
  const std::string bound = format_cost(standing.bound(), decimals);
  if (!standing.has_assignment()) return "no assignment yet, bound " + bound;
  std::string text =
      fmt::format("best {}, bound {}", format_cost(standing.cost(), decimals), bound);
  // It is rounded up, so that it never claims more than is proven.
  if (const std::optional<double> gap = gap_of(standing)) {
    text += fmt::format(", gap {:g}%", std::ceil(*gap * 1e4 - 1e-6) / 100 + 0.0);
  }
  return text;
}

}  // namespace asymdpop
