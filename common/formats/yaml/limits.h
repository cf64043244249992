#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "common/formats/yaml/node.h"
#include "common/input/number.h"
#include "common/problem/problem.h"

// The keys that declare limits.
namespace asymdpop::yaml {

std::string_view own_cost_key(Objective objective);
inline std::string_view term_key(bool is_priced) {
  return is_priced ? "priced_term_of" : "term_of";
}

Resource read_resource(std::string_view name, const Node& resource);
std::vector<Decimal> read_capacities(const Node& capacity);

// Each returns nothing if the constraint is not of its kind.
std::optional<Decimal> read_own_cost_bound(const Node& constraint, Objective objective);
std::shared_ptr<const Limit> read_term_of(const Node& constraint);

}  // namespace asymdpop::yaml
