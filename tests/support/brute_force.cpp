#include "tests/support/brute_force.h"

#include "common/problem/total_cost.h"

namespace asymdpop {
namespace {

bool advance(const Problem& problem, std::vector<std::size_t>& assignment) {
  for (std::size_t variable = 0; variable < assignment.size(); ++variable) {
    if (++assignment[variable] < problem.variables[variable].domain->size()) return true;
    assignment[variable] = 0;
  }
  return false;
}

}  // namespace

Cost brute_force_optimum(const Problem& problem) {
  const bool maximize = problem.objective == Objective::maximize;
  std::vector<std::size_t> assignment(problem.variables.size());
  Cost best = kForbidden;
  do {
    const Cost cost = total_cost(problem, assignment);
    if (cost == kForbidden) continue;
    if (best == kForbidden || (maximize ? cost > best : cost < best)) best = cost;
  } while (advance(problem, assignment));
  return best;
}

}  // namespace asymdpop
