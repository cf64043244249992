#include "common/expression/splitting/folds.h"

#include <algorithm>
#include <optional>

#include "common/expression/splitting/traced_lists.h"

namespace asymdpop::expression {
namespace {

bool is_list_of_unknowns(const Trace& trace, const Object& formula) {
  return has_unknown(formula) &&
         (is_list(trace, formula) || is_a(formula, Container::Kind::tuple) ||
          as_container(formula)->is_view());
}

Object selected(Trace& trace, const Container& holder, const Object& key) {
  const std::vector<Object> conditions = selections(trace, holder, key);
  const std::vector<Object>& items = holder.is_sequence() ? holder.items : holder.values;
  Object result = kZero;
  for (std::size_t position = 0; position < items.size(); ++position) {
    result = trace.choose(conditions[position], items[position], result);
  }
  return result;
}

Object sum_of(Trace& trace, Object total, const GuardedItems& items) {
  for (const auto& [guard, item] : items) {
    total = trace.apply(Operator::add, total, trace.choose(guard, item, kZero));
  }
  return total;
}

Object any_of(Trace& trace, const GuardedItems& items) {
  Object found = false;
  for (const GuardedItem& entry : items) {
    trace.where(entry.guard, [&] { as_condition(trace, entry.item); });
    found = trace.either(found, trace.both(entry.guard, entry.item));
  }
  return trace.call(*find_builtin("bool"), {is_unknown(found) ? found : is_true(found)});
}

GuardedItems mapped(GuardedItems items, const std::function<Object(const Object&)>& change) {
  for (GuardedItem& entry : items) entry.item = change(entry.item);
  return items;
}

GuardedItems matches(Trace& trace, const Object& list, const Object& wanted) {
  return mapped(guarded_items(trace, list),
                [&](const Object& item) { return trace.apply(Operator::equal, item, wanted); });
}

// Where items are guarded, the best so far is a list of one item or none.
Object extreme_item(Trace& trace, const Builtin& builtin, const GuardedItems& items,
                    std::span<const Object> fallback = {}) {
  if (std::ranges::all_of(items, is_certain)) {
    Object best = items[0].item;
    for (const GuardedItem& next : std::span(items).subspan(1)) {
      best = trace.call(builtin, {best, next.item});
    }
    return best;
  }
  Object best = list_of({});
  // Numbers always have an order, which saves a search for each.
  const bool are_numbers = std::ranges::all_of(items, [&trace](const GuardedItem& entry) {
    return range_of(trace, entry.item).is_only(Range::number);
  });
  for (const GuardedItem& entry : items) {
    Object better;
    trace.where(trace.both(!are_numbers, entry.guard), [&] {
      better = trace.call(builtin, {trace.apply(Operator::add, best, list_of({entry.item}))});
    });
    best = trace.choose(entry.guard, list_of({better}), best);
  }
  trace.where(false, [&] {
    best = trace.apply(Operator::add, best, list_of({fallback.begin(), fallback.end()}));
  });
  return trace.apply(Operator::subscript, best, kZero);
}

Object first_of(Trace& trace, const GuardedItems& items, std::span<const Object> fallback) {
  Object first = fallback.empty() ? kZero : fallback[0];
  Object is_empty = fallback.empty();
  for (auto entry = items.rbegin(); entry != items.rend(); ++entry) {
    first = trace.choose(entry->guard, entry->item, first);
    is_empty = trace.both(trace.negate(entry->guard), is_empty);
  }
  trace.where(is_empty, [&trace] { trace.demand_never(); });
  return first;
}

// With only a `default`, min and max get pairs whose keys are their items.
std::optional<Object> extreme_of_pairs(Trace& trace, const Builtin& builtin, GuardedItems pairs,
                                       std::span<const Object> fallback) {
  for (GuardedItem& pair : pairs) {
    const std::vector<Object> both = as_container(pair.item)->items;
    if (!is_identical(both[0], both[1])) return std::nullopt;
    pair.item = both[1];
  }
  return extreme_item(trace, *find_builtin(builtin.name), pairs, fallback);
}

std::optional<Object> folded(Trace& trace, const Builtin& builtin,
                             const std::vector<Object>& arguments) {
  const bool is_extreme = builtin.role == Role::least || builtin.role == Role::greatest;
  if (is_extreme && arguments.size() > 1) {
    return extreme_item(trace, builtin, guarded_items(trace, list_of(arguments)));
  }
  if (!is_list_of_unknowns(trace, arguments[0])) return std::nullopt;
  const GuardedItems items = guarded_items(trace, arguments[0]);
  const Arguments rest = std::span(arguments).subspan(1);
  switch (builtin.role) {
    case Role::truth:
    case Role::negation:
      return trace.call(builtin, {as_condition(trace, arguments[0])});
    case Role::sum:
      if (!rest.empty()) trace.call(kPlus, {rest[0]});  // This demands a number.
      return sum_of(trace, rest.empty() ? kZero : rest[0], items);
    case Role::length:
      return sum_of(trace, kZero, mapped(items, [](const Object&) { return std::int64_t{1}; }));
    case Role::count:
      if (as_container(arguments[0])->is_view()) return std::nullopt;
      return sum_of(trace, kZero, matches(trace, arguments[0], rest[0]));
    case Role::least:
    case Role::greatest:
      return extreme_item(trace, builtin, items);
    case Role::by_key:
      return extreme_of_pairs(trace, builtin, items, rest);
    case Role::any:
      return any_of(trace, items);
    case Role::all:
      return trace.negate(any_of(trace, mapped(items, std::bind_front(&Trace::negate, &trace))));
    case Role::next:
      return first_of(trace, items, rest);
    case Role::list:
      return traced_container(trace, Container::Kind::list, items);
    case Role::set:
      return traced_container(trace, Container::Kind::set, items);
    default:
      return std::nullopt;
  }
}

}  // namespace

Object traced_operation(Trace& trace, Operator operation, const Object& left, const Object& right) {
  if (!has_unknown(left) && !has_unknown(right)) return trace.apply(operation, left, right);
  if (operation == Operator::subscript && has_unknown(left) && !is_unknown(left)) {
    return has_unknown(right) ? selected(trace, *as_container(left), right)
                              : subscript(left, right);
  }
  if ((operation == Operator::in || operation == Operator::not_in) &&
      is_list_of_unknowns(trace, right)) {
    const Object found = any_of(trace, matches(trace, right, left));
    return operation == Operator::in ? found : trace.negate(found);
  }
  if (operation == Operator::add && is_list(trace, left) && is_list(trace, right)) {
    return concatenated(trace, left, guarded_items(trace, right));
  }
  const bool only_moves_items = (operation == Operator::add || operation == Operator::multiply) &&
                                !is_unknown(left) && !is_unknown(right);
  if (!only_moves_items) return trace.apply(operation, left, right);
  Object result = operate(operation, left, right);
  trace.reading().spend_steps(weight_of(result));
  return result;
}

Object traced_call(Trace& trace, const Builtin& builtin, std::vector<Object> arguments) {
  if (std::ranges::none_of(arguments, has_unknown)) {
    return trace.call(builtin, std::move(arguments));
  }
  const bool seeks_unknown = builtin.role == Role::look_up && has_unknown(arguments[1]);
  if ((builtin.traits & kMovesItems) != 0 && !seeks_unknown &&
      std::ranges::none_of(arguments, is_unknown)) {
    for (const Object& argument : arguments) trace.reading().spend_steps(10 * weight_of(argument));
    return builtin.call(arguments);
  }
  std::optional<Object> fold = folded(trace, builtin, arguments);
  return fold ? std::move(*fold) : trace.call(builtin, std::move(arguments));
}

Object as_condition(Trace& trace, const Object& formula) {
  if (!is_guarded_list(trace, formula)) {
    if (!is_unknown(formula)) return is_true(formula);
    trace.call(*find_builtin("bool"), {formula});
    return formula;
  }
  return any_of(trace, mapped(guarded_items(trace, formula), [](const Object&) { return true; }));
}

}  // namespace asymdpop::expression
