#pragma once

#include <cstddef>
#include <limits>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "common/expression/object.h"

// The functions and methods that an expression may call. They are in library/.
namespace asymdpop::expression {

using Arguments = std::span<const Object>;

inline constexpr std::size_t kAnyCount = std::numeric_limits<std::size_t>::max();

// A method is a function whose first argument is its object.
struct Builtin {
  std::string_view name;
  std::size_t least_arguments = 0;
  std::size_t most_arguments = 0;
  Object (*call)(Arguments arguments) = nullptr;
  // It only moves the items of its arguments about, so they may be unknown.
  bool ignores_items = false;
};

// A method that changes its object, and is a statement of its own.
struct Mutator {
  std::string_view name;
  std::size_t least_arguments = 0;
  std::size_t most_arguments = 0;
  void (*change)(Container& container, Arguments arguments) = nullptr;
};

// Each returns null for a name that it does not have.
const Builtin* find_builtin(std::string_view name);
const Builtin* find_method(std::string_view name);
const Builtin* find_in_math(std::string_view name);
const Mutator* find_mutator(std::string_view name);
std::optional<double> find_math_constant(std::string_view name);

// These are the unary operators of -x, +x and `not x`.
extern const Builtin kMinus;
extern const Builtin kPlus;
extern const Builtin kNot;
// This takes a sequence and a start, a stop and a step, each of which is () if it is left out.
extern const Builtin kSlice;
// These are sorted, min and max with a key. They take pairs of a key and an item. The first also
// takes whether to reverse, and the others may take a default.
extern const Builtin kSortedByKey;
extern const Builtin kLeastByKey;
extern const Builtin kGreatestByKey;

}  // namespace asymdpop::expression
