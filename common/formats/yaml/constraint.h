#pragma once

#include <string_view>

#include "common/formats/yaml/node.h"
#include "common/formats/yaml/symbol.h"
#include "common/input/parts.h"
#include "common/input/reading.h"

namespace asymdpop::yaml {

struct Constraint {
  Function whole;  // It has its scope and its expression.
  Parts parts;
};

struct ConstraintContext {
  const Symbols& symbols;
  Reading& reading;
  std::string_view name;
  std::size_t whole_cells = 0;  // An expression with more cells may be split.
};

// Reads an entry of `constraints`.
Constraint read_constraint(const Node& constraint, const ConstraintContext& context);

// Does the same for a variable's `cost_function`.
Constraint read_cost_function(const Node& expression, const Symbol& variable,
                              const ConstraintContext& context);

}  // namespace asymdpop::yaml
