#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "common/expression/splitting/trace.h"

namespace asymdpop::expression {

// A search goes through the variables stage by stage, and follows each running total only once.
struct Search {
  Object formula;
  // It is given each value of the formula, or nothing where that fails.
  std::function<bool(const std::optional<Object>&)> is_wanted;
  std::vector<Object> conditions;  // It looks only where all of these are true.
  // A rough search lets a variable have another value in each stage. It has fewer totals to follow
  // and misses nothing, but may find what cannot happen.
  bool is_rough = false;
  std::optional<Positions> only_at;
};

// Returns a combination at which the formula is wanted. Throws an Error if the search is too long.
std::optional<Positions> find(Trace& trace, const Search& search);

}  // namespace asymdpop::expression
