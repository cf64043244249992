#include "common/problem/problem.h"

#include <algorithm>
#include <cstdlib>
#include <string_view>
#include <unordered_map>
#include <unordered_set>

namespace asymdpop {

Cost largest_magnitude(const Costs& costs) {
  Cost largest = 0;
  for (const Cost cost : costs.units) {
    if (cost != kForbidden) largest = std::max(largest, std::abs(cost));
  }
  return largest;
}

std::vector<std::vector<std::size_t>> terms_by_limit(const Problem& problem) {
  std::vector<std::vector<std::size_t>> limits;
  std::unordered_map<std::string_view, std::size_t> numbers;
  for (std::size_t index = 0; index < problem.functions.size(); ++index) {
    const Limit* limit = problem.functions[index].term_of.get();
    if (limit == nullptr) continue;
    const auto [entry, is_new] = numbers.try_emplace(limit->name, limits.size());
    (is_new ? limits.emplace_back() : limits[entry->second]).push_back(index);
  }
  return limits;
}

bool has_totals(const Problem& problem) {
  return std::ranges::any_of(problem.variables, &Variable::is_total);
}

Error lacks_capacity(const std::string& user, const Resource& resource) {
  return bad_input(
      "{0} uses the resource '{1}' of {2}, but {2} declares no capacity for it; correct its name "
      "or its owner, or have {2} take part with it under 'resources'",
      user, resource.name, resource.owner);
}

std::vector<std::string> agents_of(const Problem& problem) {
  std::vector<std::string> agents;
  std::unordered_set<std::string_view> seen;
  const auto mention = [&](const std::string& agent) {
    if (seen.insert(agent).second) agents.push_back(agent);
  };
  for (const Variable& variable : problem.variables) mention(variable.agent);
  for (const Function& function : problem.functions) {
    if (function.owner) mention(*function.owner);
  }
  for (const std::string& neutral : problem.neutral_agents) mention(neutral);
  return agents;
}

int decimals_of(const Problem& problem) {
  int decimals = 0;
  for (const Function& function : problem.functions) {
    if (!function.is_term_of_rule()) decimals = std::max(decimals, function.costs->decimals);
  }
  return decimals;
}

std::map<std::string_view, int> decimals_of_rules(const Problem& problem) {
  std::map<std::string_view, int> of_rules;
  for (const Function& function : problem.functions) {
    if (!function.is_term_of_rule()) continue;
    int& decimals = of_rules[function.term_of->name];
    decimals = std::max(decimals, function.costs->decimals);
  }
  return of_rules;
}

std::uint64_t private_entries(const Problem& problem) {
  std::uint64_t entries = 0;
  for (const Function& function : problem.functions) {
    if (function.owner) entries += function.costs->units.size();
  }
  return entries;
}

bool may_reach_forbidden_total(const Problem& problem) {
  if (!problem.forbidden_total) return false;
  __int128 total = 0;
  for (const Function& function : problem.functions) total += largest_magnitude(*function.costs);
  return total >= *problem.forbidden_total;
}

void check_totals_fit(const Problem& problem) {
  const int decimals = decimals_of(problem);
  std::unordered_map<const Costs*, __int128> magnitudes;  // Many functions may share one table.
  __int128 total = 0;
  __int128 largest = 0;
  const Function* culprit = nullptr;
  for (const Function& function : problem.functions) {
    if (function.is_term_of_rule()) continue;
    const auto [known, is_new] = magnitudes.try_emplace(function.costs.get());
    __int128& magnitude = known->second;
    if (is_new) {
      magnitude = static_cast<__int128>(largest_magnitude(*function.costs)) *
                  rescale(1, decimals - function.costs->decimals);
    }
    total += magnitude;
    if (magnitude > largest) {
      largest = magnitude;
      culprit = &function;
    }
  }
  if (total <= kLargestCost) return;
  throw bad_input(
      "the costs are too large to add exactly: a total has room for 18 digits, of which decimal "
      "places take {}, and the largest cost is in '{}'; use fewer decimal places or smaller costs, "
      "and an infinite cost for what is forbidden",
      decimals, culprit->name);
}

}  // namespace asymdpop
