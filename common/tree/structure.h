#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "common/problem/value.h"

namespace asymdpop {

using AgentIndex = std::uint32_t;
using VariableIndex = std::uint32_t;

// A problem without its costs: all that the coordinator knows of it.
struct Structure {
  struct Variable {
    std::string name;
    AgentIndex agent = 0;
    std::shared_ptr<const Domain> domain;
    bool hidden = false;  // The answer shows no helper, mirror or running total.
    bool is_total = false;
  };

  // An agent that knows a function, and the function's position in its declaration.
  struct Declarer {
    AgentIndex agent = 0;
    std::uint32_t index = 0;
    // This is set if it lists the variables in another order.
    std::vector<VariableIndex> own_scope;
  };

  // A unary function that travels inside a larger one of the same owner.
  struct UnaryTerm {
    std::uint32_t index = 0;
    VariableIndex variable = 0;
  };

  struct Function {
    std::vector<VariableIndex> scope;
    std::vector<Declarer> declarers;  // Unless it is shared, only its owner declares it.
    bool shared = false;
    bool equality = false;  // Nobody declared it: it makes a variable equal to its mirror.
    // This variable holds it if no declarer hosts a variable of the scope.
    std::optional<VariableIndex> helper;
    std::vector<UnaryTerm> unary_terms;
    std::optional<std::uint32_t> limit;  // If set, it is a term of the limit at this position.

    const Declarer* declarer(AgentIndex agent) const;
  };

  // A sum of terms, each of which is on one of these scopes.
  struct Limit {
    std::vector<std::vector<VariableIndex>> scopes;
    bool is_priced = false;
    int decimals = 0;  // If it has several owners, their terms need this many.
  };

  bool maximize = false;
  int decimals = 0;
  std::vector<std::string> agents;
  std::vector<Variable> variables;
  std::vector<Function> functions;
  std::vector<Limit> limits;    // Only a secure or a pruned run has any.
  std::vector<Function> terms;  // They are of those. A pruned plan moves them to the functions.
  std::vector<std::vector<VariableIndex>> declared_variables;  // Each agent's file has these.
};

// Gives a one-value helper variable to each function that none of its declarers could hold.
void add_helpers(Structure& structure);

// A graph lists for each variable those that share a function with it, in rising order.
using Graph = std::vector<std::vector<VariableIndex>>;
Graph constraint_graph(const Structure& structure);

}  // namespace asymdpop
