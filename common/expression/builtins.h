#pragma once

#include <cstddef>
#include <limits>
#include <optional>
#include <span>
#include <string_view>

#include "common/expression/object.h"

// What an expression may call. Each has one entry in a table in library/, and the parser, the
// evaluator and the tracer know nothing else of it.
namespace asymdpop::expression {

using Arguments = std::span<const Object>;

inline constexpr std::size_t kAnyCount = std::numeric_limits<std::size_t>::max();

// What a builtin means, for those that a running total can follow.
// clang-format off
enum class Role {
  none,
  truth, negation, minus, look_up, append, extend, add,
  sum, length, count, least, greatest, any, all, next, list, set, by_key,  // These go item by item.
};
// clang-format on

enum Trait : unsigned {
  kMovesItems = 1,    // It never looks at the items of its arguments, so they may be unknown.
  kMonotone = 2,      // It only rises or only falls with each number, on either side of 0.
  kMakesList = 4,     // It returns a new list or set, which a statement may then change.
  kReadsInOrder = 8,  // Its result tells the order of a set.
};

// A method is a function whose first argument is its object.
struct Builtin {
  std::string_view name;
  std::size_t least_arguments = 0;
  std::size_t most_arguments = 0;
  Object (*call)(Arguments arguments) = nullptr;
  unsigned traits = 0;
  Role role = Role::none;
  std::string_view keyword;  // Its last argument may be given under this name.
  // With keywords, the call becomes one of this on pairs of a key and an item.
  const Builtin* by_key = nullptr;

  // It takes no more from a generator once an item decides, and later ones may not be defined.
  bool stops_early() const { return role == Role::any || role == Role::all || role == Role::next; }
};

// A method that changes its object, and is a statement of its own.
struct Mutator {
  std::string_view name;
  Container::Kind kind;  // This has the method. A set has those of a dict too.
  std::size_t arguments = 0;
  void (*change)(Container& container, Arguments arguments) = nullptr;
  Role role = Role::none;

  void run(Container& object, Arguments given) const;
};

extern const std::span<const Builtin> kNumberFunctions, kCollectionFunctions, kMathFunctions;
extern const std::span<const Builtin> kCollectionMethods, kTextMethods;
extern const std::span<const Mutator> kMutators;

// Each returns null for a name that it does not have.
template <typename Entry>
const Entry* find_in(std::string_view name, std::span<const Entry> table,
                     std::span<const Entry> more = {}) {
  for (const Entry& entry : table) {
    if (entry.name == name) return &entry;
  }
  return more.empty() ? nullptr : find_in(name, more);
}
inline const Builtin* find_builtin(std::string_view name) {
  return find_in(name, kNumberFunctions, kCollectionFunctions);
}
inline const Builtin* find_method(std::string_view name) {
  return find_in(name, kCollectionMethods, kTextMethods);
}
std::optional<double> find_math_constant(std::string_view name);

// These are the unary operators of -x, +x and `not x`.
extern const Builtin kMinus, kPlus, kNot;
// This takes a sequence and a start, a stop and a step, each of which is () if it is left out.
extern const Builtin kSlice;

}  // namespace asymdpop::expression
