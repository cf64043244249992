#pragma once

#include <memory>
#include <vector>

#include "common/formats/yaml/node.h"
#include "common/formats/yaml/symbol.h"
#include "common/input/reading.h"

// The two forms that spell out a constraint's costs. Each gives a table over those of the
// `variables` that are not fixed.
namespace asymdpop::yaml {

// Reads `costs` and `default`. Each variable, the first outermost, has a level of lists in the
// order of its domain, or of maps by value.
std::shared_ptr<const Costs> read_nested_costs(const Node& constraint,
                                               const std::vector<Symbol>& variables,
                                               Reading& reading);

// Reads `values`, which maps each cost to its combinations, and `default`.
std::shared_ptr<const Costs> read_listed_costs(const Node& constraint,
                                               const std::vector<Symbol>& variables,
                                               Reading& reading);

}  // namespace asymdpop::yaml
