#include "cluster/solver/own_results.h"

#include <algorithm>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "common/base/error.h"
#include "common/problem/declaration.h"
#include "common/problem/total_cost.h"

namespace asymdpop {

void gather_own_results(const Problem& problem, std::span<const wire::Finish> finishes,
                        wire::Outcome& outcome) {
  std::unordered_map<std::string_view, const wire::Assigned*> by_name;
  for (const wire::Finish& finish : finishes) {
    for (const wire::Assigned& assigned : finish.assignment()) {
      by_name.emplace(assigned.variable(), &assigned);
    }
  }
  std::vector<std::size_t> positions;
  for (const Variable& variable : problem.variables) {
    const auto found = by_name.find(variable.name);
    if (found == by_name.end()) {
      throw failure("agent {} ended without the value of {}; see its log", variable.agent,
                    variable.name);
    }
    *outcome.add_assignment() = *found->second;
    const Domain& domain = *variable.domain;
    positions.push_back(std::ranges::find(domain, from_wire(found->second->value())) -
                        domain.begin());
  }
  outcome.set_cost(total_cost(problem, positions));
  outcome.set_values_withheld(false);
}

}  // namespace asymdpop
