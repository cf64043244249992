#include "tools/audit/ground_truth.h"

#include <algorithm>
#include <set>
#include <utility>

#include "tools/audit/reconstruction.h"

namespace asymdpop::privacy {
namespace {

template <typename Key, typename Item>
std::span<const Item> listed_under(const Key& key, const std::map<Key, std::vector<Item>>& lists) {
  const auto found = lists.find(key);
  if (found == lists.end()) return {};
  return found->second;
}

}  // namespace

GroundTruth::GroundTruth(const Problem& problem, const VariableIndex& variables, int decimals) {
  for (const Function& function : problem.functions) {
    if (function.scope.empty()) continue;
    add_function(problem, function, variables.grid_of(function, decimals));
  }
  add_sums();
}

std::span<const std::size_t> GroundTruth::held_by(const std::string& agent) const {
  return listed_under(agent, by_holder_);
}

std::span<const std::size_t> GroundTruth::on_scope(const Axes& scope) const {
  return listed_under(scope, by_scope_);
}

std::span<const PrivateTable> GroundTruth::starting_at(std::size_t variable) const {
  return listed_under(variable, by_first_variable_);
}

void GroundTruth::add_function(const Problem& problem, const Function& function, Grid costs) {
  const std::size_t index = functions_.size();
  std::set<std::string> holders;
  for (const Axis& axis : costs.axes) {
    holders.insert(function.owner.value_or(problem.variables[axis.variable].agent));
  }
  for (const std::string& holder : holders) by_holder_[holder].push_back(index);
  by_scope_[costs.axes].push_back(index);
  const bool separable = !has_something_to_expose(costs);
  if (function.owner && !separable) add_private_table({{index}, costs});
  functions_.push_back({&function, std::move(costs), separable});
}

// Splitting a function in two must not make it count as safe.
void GroundTruth::add_sums() {
  std::map<std::pair<std::string, Axes>, std::vector<std::size_t>> groups;
  for (std::size_t index = 0; index < functions_.size(); ++index) {
    const auto& [function, costs, separable] = functions_[index];
    if (function->owner && !separable) groups[{*function->owner, costs.axes}].push_back(index);
  }
  for (const auto& [key, members] : groups) {
    if (members.size() == 1) continue;
    Grid sum{key.second, std::vector<Cost>(functions_[members[0]].costs.cells.size())};
    for (const std::size_t member : members) {
      std::ranges::transform(sum.cells, functions_[member].costs.cells, sum.cells.begin(),
                             add_costs);
    }
    add_private_table({members, std::move(sum)});
  }
}

void GroundTruth::add_private_table(PrivateTable table) {
  const std::size_t first_variable = table.costs.axes[0].variable;
  by_first_variable_[first_variable].push_back(std::move(table));
}

}  // namespace asymdpop::privacy
