#include "common/problem/share.h"

#include <map>
#include <set>
#include <string_view>
#include <unordered_map>

namespace asymdpop {
namespace {

struct Selection {
  std::set<std::size_t> variables;
  std::set<std::size_t> functions;
};

Problem extract(const Problem& whole, const Selection& selection) {
  Problem part{.name = whole.name, .objective = whole.objective};
  std::map<std::size_t, std::size_t> new_position;
  for (const std::size_t variable : selection.variables) {
    new_position[variable] = part.variables.size();
    part.variables.push_back(whole.variables[variable]);
  }
  for (const std::size_t index : selection.functions) {
    Function& function = part.functions.emplace_back(whole.functions[index]);
    for (std::size_t& variable : function.scope) variable = new_position.at(variable);
  }
  return part;
}

// A limit goes to its holders as a whole, and so does an expression that has limits. Each is listed
// under the position of one of its functions.
std::map<std::size_t, Selection> sums_in(const Problem& problem) {
  std::map<std::size_t, Selection> sums;
  std::map<const SplitConstraint*, std::size_t> expressions;
  for (const std::vector<std::size_t>& terms : terms_by_limit(problem)) {
    const Function& first = problem.functions[terms.front()];
    if (first.part_of && first.part_of->recipe) {
      expressions.try_emplace(first.part_of.get(), terms.front());
    } else if (!first.owner) {
      sums[terms.front()].functions.insert(terms.begin(), terms.end());
    }
  }
  std::unordered_map<std::string_view, std::size_t> positions;
  for (std::size_t index = 0; !expressions.empty() && index < problem.variables.size(); ++index) {
    positions.emplace(problem.variables[index].name, index);
  }
  for (const auto& [origin, first] : expressions) {
    for (const std::string& name : origin->variables)
      sums[first].variables.insert(positions.at(name));
  }
  for (std::size_t index = 0; index < problem.functions.size(); ++index) {
    const auto found = expressions.find(problem.functions[index].part_of.get());
    if (found != expressions.end()) sums[found->second].functions.insert(index);
  }
  for (auto& [first, sum] : sums) {
    for (const std::size_t index : sum.functions) {
      const std::vector<std::size_t>& scope = problem.functions[index].scope;
      sum.variables.insert(scope.begin(), scope.end());
    }
  }
  return sums;
}

}  // namespace

std::vector<Share> split_into_shares(const Problem& problem) {
  const std::vector<std::string> agents = agents_of(problem);
  std::unordered_map<std::string_view, Selection> selections;
  for (std::size_t index = 0; index < problem.variables.size(); ++index) {
    selections[problem.variables[index].agent].variables.insert(index);
  }
  const std::map<std::size_t, Selection> sums = sums_in(problem);
  for (const auto& [first, sum] : sums) {
    std::set<std::string_view> holders;
    if (const auto& owner = problem.functions[first].owner) {
      holders.insert(*owner);
    } else {
      for (const std::size_t variable : sum.variables) {
        holders.insert(problem.variables[variable].agent);
      }
    }
    for (const std::string_view holder : holders) {
      selections[holder].variables.insert(sum.variables.begin(), sum.variables.end());
      selections[holder].functions.insert(sum.functions.begin(), sum.functions.end());
    }
  }
  std::set<std::size_t> given;
  for (const auto& [first, sum] : sums) {
    if (!sum.variables.empty()) given.insert(sum.functions.begin(), sum.functions.end());
  }
  for (std::size_t index = 0; index < problem.functions.size(); ++index) {
    if (given.contains(index)) continue;
    const Function& function = problem.functions[index];
    const auto give_to = [&](const std::string& agent) {
      Selection& selection = selections[agent];
      selection.functions.insert(index);
      selection.variables.insert(function.scope.begin(), function.scope.end());
    };
    if (function.owner) {
      give_to(*function.owner);
    } else if (function.scope.empty()) {
      give_to(agents.at(0));
    } else {
      for (const std::size_t variable : function.scope) give_to(problem.variables[variable].agent);
    }
  }
  std::vector<Share> shares;
  shares.reserve(agents.size());
  for (const std::string& agent : agents) {
    shares.push_back({agent, extract(problem, selections[agent])});
  }
  return shares;
}

}  // namespace asymdpop
