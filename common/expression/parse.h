#pragma once

#include <string_view>

#include "common/expression/program.h"

// Both take valid UTF-8, and throw an Error that names any construct outside their language.
namespace asymdpop::expression {

// Parses a Python expression, or a function's body that ends in `return`.
Program parse_python(std::string_view text);

// Parses XCSP's functional notation, as in ne(abs(sub(X0, X1)), 2).
Program parse_functional(std::string_view text);

}  // namespace asymdpop::expression
