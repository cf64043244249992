#pragma once

#include <cstddef>
#include <span>
#include <string_view>

#include "common/formats/expression/object.h"

namespace asymdpop::expression {

// A function of one or more arguments.
struct Builtin {
  std::string_view name;
  std::size_t most_arguments;
  Object (*call)(std::span<const Object> arguments);
};

// Returns Python's abs, min, max, round, sum, len, int or float, or null for any other name.
const Builtin* find_builtin(std::string_view name);

// These are the unary operators of -x, +x and `not x`.
extern const Builtin kMinus;
extern const Builtin kPlus;
extern const Builtin kNot;

}  // namespace asymdpop::expression
