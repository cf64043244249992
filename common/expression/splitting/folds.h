#pragma once

#include <vector>

#include "common/expression/splitting/trace.h"

// What works on all items of a list is traced as a fold, one item at a time, since that is the form
// which a running total can follow.
namespace asymdpop::expression {

Object traced_operation(Trace& trace, Operator operation, const Object& left, const Object& right);
Object traced_call(Trace& trace, const Builtin& builtin, std::vector<Object> arguments);

// Returns a formula that is true just where this one is, and demands that it has a truth.
Object as_condition(Trace& trace, const Object& formula);

}  // namespace asymdpop::expression
