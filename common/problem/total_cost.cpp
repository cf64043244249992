#include "common/problem/total_cost.h"

#include <algorithm>
#include <string_view>
#include <unordered_map>
#include <utility>

#include "common/problem/declaration.h"

namespace asymdpop {
namespace {

Cost cost_at(const Function& function, const Problem& problem,
             std::span<const std::size_t> positions, int decimals) {
  std::size_t cell = 0;
  for (const std::size_t variable : function.scope) {
    if (positions[variable] == kNoValue) return kForbidden;
    cell = cell * problem.variables[variable].domain->size() + positions[variable];
  }
  return rescale(function.costs->units[cell], decimals - function.costs->decimals);
}

// A part has the total that it leads to as its last variable, and allows only one value for it.
bool derive_total(const Function& part, const Problem& problem,
                  std::vector<std::size_t>& positions) {
  if (part.scope.empty() || part.term_of) return false;
  const Variable& total = problem.variables[part.scope.back()];
  std::size_t& position = positions[part.scope.back()];
  if (!total.is_total || position != kNoValue) return false;
  for (position = 0; position < total.domain->size(); ++position) {
    if (cost_at(part, problem, positions, part.costs->decimals) != kForbidden) return true;
  }
  position = kNoValue;
  return false;
}

// Calls `take` with each function and its cost. A limit counts as its first term.
void price_each(const Problem& problem, std::span<const std::size_t> positions, const auto& take) {
  const int decimals = decimals_of(problem);
  for (const Function& function : problem.functions) {
    if (!function.term_of) take(function, cost_at(function, problem, positions, decimals));
  }
  for (const std::vector<std::size_t>& terms : terms_by_limit(problem)) {
    const Function& first = problem.functions[terms.front()];
    const bool is_priced = first.term_of->is_priced;
    __int128 sum = 0;
    bool is_known = true;
    for (const std::size_t index : terms) {
      const Function& term = problem.functions[index];
      const Cost units = cost_at(term, problem, positions, term.costs->decimals);
      is_known = is_known && units != kForbidden;
      sum += __int128{units} *
             rescale(1, (is_priced ? decimals : kMostDecimals) - term.costs->decimals);
    }
    if (!is_known || (sum > 0 && !is_priced)) {
      take(first, kForbidden);
    } else {
      const auto loss = static_cast<Cost>(std::max<__int128>(sum, 0));
      take(first, problem.objective == Objective::maximize ? -loss : loss);
    }
  }
}

}  // namespace

std::vector<std::size_t> positions_in(
    const Problem& problem, const google::protobuf::RepeatedPtrField<wire::Assigned>& assignment) {
  std::unordered_map<std::string_view, const wire::Value*> values;
  for (const wire::Assigned& assigned : assignment) {
    values.emplace(assigned.variable(), &assigned.value());
  }
  std::vector<std::size_t> positions;
  for (const Variable& variable : problem.variables) {
    const Domain& domain = *variable.domain;
    const auto given = values.find(variable.name);
    const auto value =
        given == values.end() ? domain.end() : std::ranges::find(domain, from_wire(*given->second));
    positions.push_back(value == domain.end() ? kNoValue : value - domain.begin());
  }
  for (bool has_progressed = true; std::exchange(has_progressed, false);) {
    for (const Function& function : problem.functions) {
      has_progressed |= derive_total(function, problem, positions);
    }
  }
  return positions;
}

Cost total_cost(const Problem& problem, std::span<const std::size_t> positions) {
  Cost total = 0;
  price_each(problem, positions,
             [&](const Function&, Cost cost) { total = add_costs(total, cost); });
  return total;
}

std::optional<std::string> OwnCosts::of(const std::string& agent) const {
  const Cost cost = by_owner.contains(agent) ? by_owner.at(agent) : 0;
  return cost == kForbidden ? std::nullopt : std::optional(format_cost(cost, decimals));
}

OwnCosts own_costs(const Problem& problem, std::span<const std::size_t> positions) {
  OwnCosts costs{decimals_of(problem)};
  price_each(problem, positions, [&](const Function& function, Cost cost) {
    // A joint limit is nobody's own, and one party has only some of its terms.
    if (!function.owner || (function.term_of && function.term_of->is_joint)) return;
    Cost& own = costs.by_owner[*function.owner];
    own = add_costs(own, cost);
  });
  return costs;
}

}  // namespace asymdpop
