#pragma once

#include "common/formats/input/reading.h"
#include "common/formats/yaml/node.h"
#include "common/formats/yaml/symbol.h"
#include "common/problem/problem.h"

namespace asymdpop::yaml {

// Reads the scope, costs and expression of an entry of `constraints`.
Function read_constraint(const Node& constraint, const Symbols& symbols, Reading& reading);

// Does the same for a variable's `cost_function`.
Function read_cost_function(const Node& expression, const Symbol& variable, const Symbols& symbols,
                            Reading& reading);

}  // namespace asymdpop::yaml
