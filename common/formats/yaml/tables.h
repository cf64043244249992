#pragma once

#include <memory>
#include <vector>

#include "common/formats/input/reading.h"
#include "common/formats/yaml/node.h"
#include "common/formats/yaml/symbol.h"

// The two forms that spell out a constraint's costs. Each gives a table over those of the
// `variables` that are not fixed.
namespace asymdpop::yaml {

// Reads `costs`: nested lists, the first variable being the outer index.
std::shared_ptr<const Costs> read_nested_costs(const Node& costs,
                                               const std::vector<Symbol>& variables,
                                               Reading& reading);

// Reads `values`, which maps each cost to its combinations, and `default`.
std::shared_ptr<const Costs> read_listed_costs(const Node& constraint,
                                               const std::vector<Symbol>& variables,
                                               Reading& reading);

}  // namespace asymdpop::yaml
