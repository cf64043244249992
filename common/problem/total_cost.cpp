#include "common/problem/total_cost.h"

namespace asymdpop {

Cost total_cost(const Problem& problem, std::span<const std::size_t> assignment) {
  const int decimals = decimals_of(problem);
  Cost total = 0;
  for (const Function& function : problem.functions) {
    std::size_t cell = 0;
    for (const std::size_t variable : function.scope) {
      cell = cell * problem.variables[variable].domain->size() + assignment[variable];
    }
    const Costs& costs = *function.costs;
    total = add_costs(total, rescale(costs.units[cell], decimals - costs.decimals));
  }
  return total;
}

}  // namespace asymdpop
