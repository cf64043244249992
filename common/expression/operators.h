#pragma once

#include "common/expression/object.h"

namespace asymdpop::expression {

// Some code tells the kinds of operators by this order.
enum class Operator {
  add,
  subtract,
  multiply,
  divide,
  floor_divide,
  modulo,
  power,
  truncating_divide,  // XCSP rounds towards zero, where Python rounds down.
  truncating_modulo,
  set_union,
  intersection,
  subscript,
  equal,
  not_equal,
  less,
  less_or_equal,
  greater,
  greater_or_equal,
  in,
  not_in,
};

// Calculates as in Python, except that a whole number beyond 64 bits is an Error.
Object operate(Operator operation, const Object& left, const Object& right);

}  // namespace asymdpop::expression
