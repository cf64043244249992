#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "common/problem/cost.h"
#include "common/problem/value.h"

namespace asymdpop {

enum class Objective { minimize, maximize };

struct Variable {
  std::string name;
  std::string agent;  // This agent hosts the variable. The name is never empty.
  std::shared_ptr<const Domain> domain;
};

struct Function {
  std::string name;  // No other function of the problem has this name.
  // Without an owner, the agents of its variables share the function.
  std::optional<std::string> owner;
  // The scope holds distinct positions in Problem::variables, and is empty for a constant.
  std::vector<std::size_t> scope;
  std::shared_ptr<const Costs> costs;
  std::string expression;  // This Python text gives exactly `costs`, unless it is empty.
};

// A whole problem, or one agent's share of one. Names are valid UTF-8.
struct Problem {
  std::string name;
  Objective objective = Objective::minimize;
  std::vector<Variable> variables;
  std::vector<Function> functions;
  std::vector<std::string> neutral_agents;  // These take part with no variable and no function.
};

// Returns the agents that host a variable or own a function, in order of first mention, and then
// the neutral ones.
std::vector<std::string> agents_of(const Problem& problem);

// Returns the decimal places that hold every cost exactly.
int decimals_of(const Problem& problem);

// Returns the number of costs in all owned functions.
std::uint64_t private_entries(const Problem& problem);

// Throws an Error, naming the function with the largest cost, if some total might not fit.
void check_totals_fit(const Problem& problem);

}  // namespace asymdpop
