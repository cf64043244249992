#include "common/expression/splitting/traced_lists.h"

#include <algorithm>

#include "common/expression/splitting/search.h"

namespace asymdpop::expression {

// A list with guarded items is traced as [a, *([b] if guard else []), c].
bool is_guarded_list(const Trace& trace, const Object& formula) {
  const Trace::Node* node = trace.node_of(formula);
  return node != nullptr && node->head.kind == Term::Kind::container &&
         node->head.container == Container::Kind::list;
}

bool is_list(const Trace& trace, const Object& formula) {
  return is_a(formula, Container::Kind::list) || is_guarded_list(trace, formula);
}

// A traced set is a plain one, with operations on it.
bool is_set(const Trace& trace, Object formula) {
  for (const Trace::Node* node = nullptr; (node = trace.node_of(formula)) != nullptr;
       formula = node->operands[0]) {
    trace.reading().spend_steps(1);
    if (!is_set_operation(node)) return false;
  }
  return is_a(formula, Container::Kind::set);
}

std::optional<std::vector<Object>> values_of(Trace& trace, const Object& formula) {
  constexpr double kMostCells = 100'000;
  const Inputs inputs = trace.inputs_of(formula);
  const Axes axes = trace.axes_at(inputs);
  if (axes.size() < inputs.size() || count_cells(axes) > kMostCells) return std::nullopt;
  std::vector<Object> values;
  find(trace, {formula, [&values](const std::optional<Object>& value) {
                 if (value) values.push_back(*value);
                 return false;
               }});
  return values;
}

GuardedItems guarded_items(Trace& trace, const Object& source) {
  GuardedItems items;
  if (!is_unknown(source)) {
    for (Object& item : items_of(source)) items.push_back({true, std::move(item)});
  } else if (is_guarded_list(trace, source)) {
    for (const Object& operand : trace.node_of(source)->operands) {
      const Trace::Node* spread = trace.node_of(operand);
      const bool is_guarded = spread != nullptr && spread->head.kind == Term::Kind::spread;
      const Trace::Node* choice = is_guarded ? trace.node_of(spread->operands[0]) : nullptr;
      items.push_back(
          is_guarded ? GuardedItem{choice->operands[0], as_container(choice->operands[1])->items[0]}
                     : GuardedItem{true, operand});
    }
  } else {
    const Object list = trace.call(*find_builtin("list"), {source});
    const Object length = trace.call(*find_builtin("len"), {list});
    const std::optional<std::vector<Object>> lengths = values_of(trace, length);
    if (!lengths) throw untraceable("what a loop runs over depends on many variables");
    if (lengths->empty()) return items;
    const auto [shortest, longest] = std::ranges::minmax(*lengths, {}, to_whole);
    const std::int64_t fewest = to_whole(shortest);
    for (std::int64_t position = 0; position < to_whole(longest); ++position) {
      GuardedItem& entry = items.emplace_back();
      entry.guard = position < fewest ? true : trace.apply(Operator::less, position, length);
      trace.where(entry.guard,
                  [&] { entry.item = trace.apply(Operator::subscript, list, position); });
    }
  }
  trace.reading().spend_steps(10 * items.size());
  return items;
}

std::vector<Object> certain_items(const GuardedItems& items) {
  if (!std::ranges::all_of(items, is_certain)) {
    throw untraceable("the length of a list depends on a variable");
  }
  std::vector<Object> certain;
  certain.reserve(items.size());
  for (const GuardedItem& entry : items) certain.push_back(entry.item);
  return certain;
}

Object traced_container(Trace& trace, Container::Kind kind, const GuardedItems& items) {
  const bool is_whole_list = std::ranges::all_of(items, is_certain);
  if (kind == Container::Kind::set &&
      (!is_whole_list || std::ranges::any_of(items, has_unknown, &GuardedItem::item))) {
    const Object none = make_container(kind, {});
    Object set = none;
    for (const auto& [guard, item] : items) {
      const Object one = trace.make({.kind = Term::Kind::container, .container = kind}, {item});
      set = trace.apply(Operator::set_union, set, trace.choose(guard, one, none));
    }
    return set;
  }
  std::vector<Object> operands;
  if (kind == Container::Kind::list && !is_whole_list) {
    for (const auto& [guard, item] : items) {
      const Object choice =
          trace.choose(guard, make_container(kind, {item}), make_container(kind, {}));
      operands.push_back(is_unknown(guard) ? trace.make({.kind = Term::Kind::spread}, {choice})
                                           : item);
    }
  } else {
    operands = certain_items(items);
    bool has_unknown_key = false;
    for (std::size_t key = 0; kind == Container::Kind::dict && key < operands.size(); key += 2) {
      has_unknown_key = has_unknown_key || has_unknown(operands[key]);
    }
    if (!has_unknown_key) return make_container(kind, std::move(operands));
  }
  return trace.make({.kind = Term::Kind::container, .container = kind}, std::move(operands));
}

Object concatenated(Trace& trace, const Object& list, const GuardedItems& more) {
  GuardedItems items = guarded_items(trace, list);
  items.insert(items.end(), more.begin(), more.end());
  return traced_container(trace, Container::Kind::list, items);
}

std::vector<Object> selections(Trace& trace, const Container& holder, const Object& key) {
  Container numbered = holder;
  std::vector<Object>& numbers = holder.is_sequence() ? numbered.items : numbered.values;
  for (std::size_t position = 0; position < numbers.size(); ++position) {
    numbers[position] = static_cast<std::int64_t>(position);
  }
  const Object chosen =
      trace.apply(Operator::subscript, make_container(holder.kind, contents_of(numbered)), key);
  for (Object& number : numbers) number = trace.apply(Operator::equal, chosen, number);
  return numbers;
}

Error untraceable(std::string_view what) {
  return too_large("{}; write it with sum(...), all(...) or any(...) over terms of few variables",
                   what);
}

}  // namespace asymdpop::expression
