#pragma once

#include "common/expression/builtins.h"

// What one file of the library needs of another.
namespace asymdpop::expression {

// Throws an Error unless the number is one that 64 bits can hold.
std::int64_t whole_part(double number);
std::string_view without_spaces(std::string_view number);

// These are `str`, and the methods `count` and `index` of a string.
Object to_text(Arguments arguments);
Object count_in_text(Arguments arguments);
Object index_in_text(Arguments arguments);

}  // namespace asymdpop::expression
