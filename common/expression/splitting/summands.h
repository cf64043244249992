#pragma once

#include <vector>

#include "common/expression/splitting/trace.h"

namespace asymdpop::expression {

// Returns costs whose sum is that of the formula, each on as few variables as can be seen. If the
// formula is a rule, each costs 0 or forbids. If the program never fails, a summand fails only
// where another forbids, as does the second of `x != 0 and sum(...) / x < 5`.
std::vector<Object> summands_of(Trace& trace, const Object& formula, bool is_rule);

// Returns an operation that the program does not have. Throws an Error if it may fail by itself.
Object infallible(Trace& trace, Object operation);

}  // namespace asymdpop::expression
