#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "common/expression/splitting/trace.h"

// Lists, dicts and sets that hold unknowns, or whose lengths depend on them.
namespace asymdpop::expression {

// An item that a list has only where its guard is true, as after the `if` of a comprehension.
struct GuardedItem {
  Object guard;
  Object item;
};
using GuardedItems = std::vector<GuardedItem>;

inline bool is_certain(const GuardedItem& entry) { return !is_unknown(entry.guard); }

// A plain container may hold unknowns, but is none itself. The last two take plain ones too.
bool is_guarded_list(const Trace& trace, const Object& formula);
bool is_list(const Trace& trace, const Object& formula);
bool is_set(const Trace& trace, Object formula);

// Returns all values that the formula can have, or nothing if it has many variables.
std::optional<std::vector<Object>> values_of(Trace& trace, const Object& formula);

// Returns what a loop would see. Throws an Error if that depends on too many variables.
GuardedItems guarded_items(Trace& trace, const Object& source);
// Throws an Error unless every item is there for certain.
std::vector<Object> certain_items(const GuardedItems& items);
Object traced_container(Trace& trace, Container::Kind kind, const GuardedItems& items);
Object concatenated(Trace& trace, const Object& list, const GuardedItems& more);

// Returns the condition that `key` means each position. Like a subscript, each fails for a wrong
// key.
std::vector<Object> selections(Trace& trace, const Container& holder, const Object& key);

// The error for what is sound Python, but can only be run with the value of every variable.
Error untraceable(std::string_view what);

}  // namespace asymdpop::expression
