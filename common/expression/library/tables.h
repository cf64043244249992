#pragma once

#include <span>

#include "common/expression/builtins.h"

// What each file of the library offers.
namespace asymdpop::expression {

std::span<const Builtin> number_functions();
std::span<const Builtin> math_functions();
std::span<const Builtin> collection_functions();
std::span<const Builtin> collection_methods();
std::span<const Builtin> text_functions();
std::span<const Builtin> text_methods();
std::span<const Mutator> mutators();

// Throws an Error unless the number is one that 64 bits can hold.
std::int64_t whole_part(double number);

std::string_view without_spaces(std::string_view number);

// These are the methods `count` and `index` of a string.
Object count_in_text(Arguments arguments);
Object index_in_text(Arguments arguments);

}  // namespace asymdpop::expression
