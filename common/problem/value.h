#pragma once

#include <cstdint>
#include <string>
#include <variant>
#include <vector>

namespace asymdpop {

// A value that a variable can take. It keeps its type from the file to the result.
using Value = std::variant<bool, std::int64_t, double, std::string>;

// A variable's distinct values, of which there is at least one. Everything past the readers refers
// to a value by its position.
using Domain = std::vector<Value>;

// Formats a value as a person would write it: `true`, `6`, `0.5` or `red`.
std::string to_string(const Value& value);

}  // namespace asymdpop
