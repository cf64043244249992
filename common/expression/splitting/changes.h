#pragma once

#include <functional>
#include <span>

#include "common/expression/splitting/trace.h"

// What statements do to the values of names. Each function returns a new value.
namespace asymdpop::expression {

// Returns the value of a name after an `if`, given its value after each arm.
Object merged(Trace& trace, const Object& condition, const Object& if_true, const Object& if_false);

// Has `change` replace the item at `key` of a list or a dict.
Object with_item_changed(Trace& trace, const Object& holder, const Object& key,
                         const std::function<Object(const Object&)>& change);
Object with_item_set(Trace& trace, const Object& holder, const Object& key, const Object& value);

// Applies an operator as in `holder += value`, or a method as in `holder.append(value)`.
Object updated(Trace& trace, const Object& holder, Operator operation, const Object& value);
Object mutated(Trace& trace, const Object& holder, const Mutator& mutator,
               std::span<const Object> arguments);

}  // namespace asymdpop::expression
