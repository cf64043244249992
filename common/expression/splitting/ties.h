#pragma once

#include "common/expression/splitting/linear_sum.h"

namespace asymdpop::expression {

// Where the exact difference of its two sides is 0, a comparison of floats may come out either way.
// Returns how it comes out, if it has seen that this is the same at all such ties.
std::optional<bool> result_at_ties(Trace& trace, const Object& comparison,
                                   const LinearSum& difference, Place place);

}  // namespace asymdpop::expression
