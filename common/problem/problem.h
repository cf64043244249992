#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "common/base/error.h"
#include "common/problem/cost.h"
#include "common/problem/value.h"

namespace asymdpop {

namespace expression {
struct Recipe;
}

enum class Objective { minimize, maximize };

struct Variable {
  std::string name;
  std::string agent;  // This agent hosts the variable. The name is never empty.
  std::shared_ptr<const Domain> domain;
  // A running total links two parts of a split constraint. Other values decide it, and no answer
  // shows it.
  bool is_total = false;
  // If its agent is left out, other agents' functions take the value at this position.
  std::optional<std::size_t> if_absent;
};

// A constraint that was too wide for one table, and is several functions.
struct SplitConstraint {
  std::string name;
  // If the expression is known, these are as in Function, with the names of its scope.
  std::string expression;
  bool is_rule = false;
  std::vector<std::string> variables;
  std::size_t part_count = 0;
  // It has this if it has limits or running totals, so that it can be broken up in another way.
  std::shared_ptr<const expression::Recipe> recipe;
  // The expression of a use is its amount. The other two have none, but terms without variables.
  enum class Kind { ordinary, use, capacity, own_cost_rule } kind = Kind::ordinary;
};

// Something of which its owner has only so much in each period. Each period is a joint limit.
struct Resource {
  std::string name;
  std::string owner;
  std::size_t periods = 1;
};

// A sum of small tables, its terms, that may not be above 0, or that costs as much as it is above
// 0. The bound is a term without variables. Terms are finite, and the objective does not affect
// their sign. Only secure and pruned runs take limits; for all else they become running totals.
struct Limit {
  std::string name;  // No other limit of the problem has it. Others see it only if it is joint.
  bool is_joint = false;  // Its terms may have different owners, as those of a resource do.
  bool is_priced = false;
  std::optional<Resource> resource;
};

// The largest magnitudes of one owner's terms of a rule add up to less than 2 to this power, in
// units of their last decimal place.
inline constexpr unsigned kLimitBits = 40;

struct Function {
  std::string name;  // No other function of the problem has this name.
  // Without an owner, the agents of its variables share the function.
  std::optional<std::string> owner;
  // The scope holds distinct positions in Problem::variables, and is empty for a constant.
  std::vector<std::size_t> scope;
  std::shared_ptr<const Costs> costs;
  std::string expression;  // This Python text gives exactly `costs`, unless it is empty.
  bool is_rule = false;    // The expression tells what is allowed, and not what it costs.
  std::string place;       // It was read at this "file:line", if from a file.
  std::shared_ptr<const SplitConstraint> part_of;
  // If set, it is no cost by itself but a term of this limit. Without an owner, all terms of the
  // limit go to the agents of all its variables.
  std::shared_ptr<const Limit> term_of;

  bool is_term_of_rule() const { return term_of && !term_of->is_priced; }
  bool is_a(SplitConstraint::Kind kind) const { return part_of && part_of->kind == kind; }
  // Returns the name that the user knows it by.
  const std::string& constraint_name() const { return part_of ? part_of->name : name; }
};

// A whole problem, or one agent's share of one. Names are valid UTF-8.
struct Problem {
  std::string name;
  Objective objective = Objective::minimize;
  std::vector<Variable> variables;
  std::vector<Function> functions;
  std::vector<std::string> neutral_agents;  // These take part with no variable and no function.
  std::optional<Cost> forbidden_total;      // WCSP allows only totals below this.
};

// Returns the agents that host a variable or own a function, in order of first mention, and then
// the neutral ones.
std::vector<std::string> agents_of(const Problem& problem);

// Returns the positions of each limit's terms, in order of first mention.
std::vector<std::vector<std::size_t>> terms_by_limit(const Problem& problem);

bool has_totals(const Problem& problem);

Error lacks_capacity(const std::string& user, const Resource& resource);

Cost largest_magnitude(const Costs& costs);

// Returns the decimal places that hold every cost exactly. The terms of rules are no costs.
int decimals_of(const Problem& problem);

// Each limit that is a rule has a scale of its own. Returns those, by the limits' names.
std::map<std::string_view, int> decimals_of_rules(const Problem& problem);

// Returns the number of costs in all owned functions.
std::uint64_t private_entries(const Problem& problem);

// Throws an Error, naming the function with the largest cost, if some total might not fit.
void check_totals_fit(const Problem& problem);

// Tells whether costs that are each allowed might add up to the forbidden total.
bool may_reach_forbidden_total(const Problem& problem);

}  // namespace asymdpop
