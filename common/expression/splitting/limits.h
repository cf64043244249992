#pragma once

#include <vector>

#include "common/expression/splitting/trace.h"
#include "common/input/parts.h"

namespace asymdpop::expression {

// Returns the one or two limits that say just what one of `summands_of` says, for every assignment
// and with the errors of floating point. Returns none if it is not known to be such. Throws an
// Error if one of its terms fails by itself.
std::vector<Parts::Sum> limits_of(Trace& trace, const Object& summand, Place place);

}  // namespace asymdpop::expression
