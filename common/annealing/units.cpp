#include "common/annealing/units.h"

#include <algorithm>
#include <bit>
#include <cmath>

namespace asymdpop::annealing {
namespace {

using sharing::Wide;

// Returns the sum of all ranges, in typical costs. If the ranges are alike, changing a variable
// with k functions costs about the root of k of them.
double typical_costs_in_range(const Shape& shape) {
  std::vector<double> degrees(shape.sizes.size());
  double functions = 0;
  const auto count = [&](const std::vector<Scope>& scopes) {
    for (const Scope& scope : scopes) {
      for (const Rank variable : scope) ++degrees[variable];
      ++functions;
    }
  };
  count(shape.functions);
  for (const Shape::Limit& limit : shape.limits) {
    if (limit.is_priced) count(limit.terms);
  }
  double roots = 0;
  for (const double degree : degrees) roots += std::sqrt(degree);
  return roots == 0 ? 1 : functions * static_cast<double>(degrees.size()) / roots;
}

}  // namespace

Units::Units(const Shape& shape) {
  constexpr std::uint32_t kTermsPerCost = 8;
  constexpr double kMostTotal = 1 << 30;
  const double in_range = typical_costs_in_range(shape);
  auto fines = static_cast<double>(shape.functions.size());
  for (const Shape::Limit& limit : shape.limits)
    fines += 2 * static_cast<double>(limit.terms.size());
  const double in_total = 2 * in_range + kOverwhelming * (fines + 1);
  cost = shape.limits.empty() ? 1 << 12 : 1 << 14;
  while (cost > kTermsPerCost && cost * in_total >= kMostTotal) cost /= 2;
  term = cost / kTermsPerCost;
  range = static_cast<std::uint32_t>(cost * in_range) + 1;
  sign_bit = std::bit_width(static_cast<std::uint32_t>(std::min(cost * in_total, kMostTotal)));
}

unsigned Units::sign_bit_of(const Shape::Limit& limit) const {
  return std::bit_width((limit.is_priced ? range : magnitude_of(limit)) + limit.terms.size());
}

const std::vector<Wide>& size_steps() {
  static const std::vector<Wide> kSteps = [] {
    std::vector<Wide> steps{1, 2, 3};
    for (unsigned power = 0; power < 64; ++power) {
      for (const Wide quarters : {4, 5, 6, 7}) steps.push_back(quarters << power);
    }
    return steps;
  }();
  return kSteps;
}

Wide multiplier_for(Wide step, std::uint32_t target, bool is_rule) {
  if (is_rule && step <= target) return target / step << Units::kShift;
  return std::max<Wide>(1, (Wide{target} << Units::kShift) / step);
}

}  // namespace asymdpop::annealing
