#include "common/expression/splitting/changes.h"

#include <algorithm>
#include <optional>

#include "common/expression/splitting/folds.h"
#include "common/expression/splitting/traced_lists.h"

namespace asymdpop::expression {
namespace {

// `if c: total += x` becomes total + (x if c else 0), which is still a sum of small terms.
std::optional<Object> merged_sums(Trace& trace, const Object& condition, Object if_true,
                                  Object if_false) {
  const auto age = [](const Object& formula) {
    return is_unknown(formula) ? as_container(formula)->unknown + 1 : 0;
  };
  const auto is_numeric = [&trace](const Object& formula) {
    return range_of(trace, formula).is_only(Range::number);
  };
  std::vector<std::pair<const Trace::Node*, bool>> additions;
  while (!is_identical(if_true, if_false)) {
    const bool is_in_true_arm = age(if_true) > age(if_false);
    Object& newer = is_in_true_arm ? if_true : if_false;
    const Trace::Node* addition = trace.node_of(newer);
    if (!is_sum(addition) || !is_numeric(addition->operands[1])) return std::nullopt;
    trace.reading().spend_steps(10);
    additions.emplace_back(addition, is_in_true_arm);
    newer = addition->operands[0];
  }
  if (!is_numeric(if_true)) return std::nullopt;
  std::ranges::reverse(additions);
  for (const auto& [addition, is_in_true_arm] : additions) {
    const Object& added = addition->operands[1];
    if_true = trace.apply(
        addition->head.operators[0], if_true,
        trace.choose(condition, is_in_true_arm ? added : kZero, is_in_true_arm ? kZero : added));
  }
  return if_true;
}

Object merged_lists(Trace& trace, const Object& condition, const Object& if_true,
                    const Object& if_false) {
  GuardedItems items = guarded_items(trace, if_true);
  const GuardedItems others = guarded_items(trace, if_false);
  const auto [own, other] =
      std::ranges::mismatch(items, others, [](const GuardedItem& one, const GuardedItem& two) {
        return is_identical(one.guard, two.guard) && is_identical(one.item, two.item);
      });
  for (GuardedItem& entry : std::span(own, items.end())) {
    entry.guard = trace.both(condition, entry.guard);
  }
  for (const auto& [guard, item] : std::span(other, others.end())) {
    items.push_back({trace.both(trace.negate(condition), guard), item});
  }
  return traced_container(trace, Container::Kind::list, items);
}

bool have_one_shape(const Object& left, const Object& right) {
  const Container* one = as_container(left);
  const Container* other = as_container(right);
  if (one == nullptr || other == nullptr || one->kind != other->kind) return false;
  if (one->is_sequence()) return one->items.size() == other->items.size();
  return one->kind == Container::Kind::dict &&
         std::ranges::equal(one->items, other->items, is_identical);
}

}  // namespace

Object merged(Trace& trace, const Object& condition, const Object& if_true,
              const Object& if_false) {
  if (!is_unknown(condition)) return trace.choose(condition, if_true, if_false);
  if (is_identical(if_true, if_false)) return if_true;
  if (have_one_shape(if_true, if_false)) {
    std::vector<Object> contents = contents_of(*as_container(if_true));
    const std::vector<Object> others = contents_of(*as_container(if_false));
    trace.reading().spend_steps(10 * contents.size());
    for (std::size_t at = 0; at < contents.size(); ++at) {
      contents[at] = merged(trace, condition, contents[at], others[at]);
    }
    return make_container(as_container(if_true)->kind, std::move(contents));
  }
  if (is_list(trace, if_true) && is_list(trace, if_false)) {
    return merged_lists(trace, condition, if_true, if_false);
  }
  if (is_set(trace, if_true) && is_set(trace, if_false)) {
    // The union marks it as a set that no other name has.
    return trace.apply(Operator::set_union, make_container(Container::Kind::set, {}),
                       trace.choose(condition, if_true, if_false));
  }
  std::optional<Object> sum = merged_sums(trace, condition, if_true, if_false);
  return sum ? std::move(*sum) : trace.choose(condition, if_true, if_false);
}

Object with_item_changed(Trace& trace, const Object& holder, const Object& key,
                         const std::function<Object(const Object&)>& change) {
  if (!is_a(holder, Container::Kind::list) && !is_a(holder, Container::Kind::dict)) {
    throw untraceable("it changes an item of something that depends on a variable");
  }
  Container copy = *as_container(holder);
  trace.reading().spend_steps(copy.weight);
  if (!has_unknown(key)) {
    put(copy, key, change(subscript(holder, key)));
    return make_container(copy.kind, contents_of(copy));
  }
  const std::vector<Object> conditions = selections(trace, copy, key);
  std::vector<Object>& items = copy.is_sequence() ? copy.items : copy.values;
  for (std::size_t at = 0; at < items.size(); ++at) {
    Object item = items[at];
    trace.where(conditions[at], [&] { item = change(item); });
    items[at] = merged(trace, conditions[at], item, items[at]);
  }
  return make_container(copy.kind, contents_of(copy));
}

Object with_item_set(Trace& trace, const Object& holder, const Object& key, const Object& value) {
  if (is_a(holder, Container::Kind::dict) && !has_unknown(key)) {
    std::vector<Object> contents = contents_of(*as_container(holder));
    contents.insert(contents.end(), {key, value});
    return make_container(Container::Kind::dict, std::move(contents));
  }
  if (is_a(holder, Container::Kind::dict)) {
    const std::optional<std::vector<Object>> keys = values_of(trace, key);
    if (!keys || !std::ranges::all_of(*keys, std::bind_front(contains, holder))) {
      throw untraceable("the keys of a dict depend on variables");
    }
  }
  return with_item_changed(trace, holder, key, [&value](const Object&) { return value; });
}

Object updated(Trace& trace, const Object& holder, Operator operation, const Object& value) {
  if (!is_list(trace, holder) && !is_set(trace, holder) &&
      !range_of(trace, holder).is_only(~(Range::list | Range::set))) {
    throw untraceable("it changes a list or a set that a variable picks");
  }
  // `if c: total += 0` must leave its mark, even on a total that is still a plain number.
  if (trace.keeps_scopes() && operation <= Operator::subtract && is_number(holder) &&
      is_number(value) && !is_true(value)) {
    return trace.make({.kind = Term::Kind::chain, .operators = {operation}}, {holder, value});
  }
  return traced_operation(trace, operation, holder, value);
}

Object mutated(Trace& trace, const Object& holder, const Mutator& mutator,
               std::span<const Object> arguments) {
  if (mutator.role == Role::append && is_list(trace, holder))
    return concatenated(trace, holder, {{true, arguments[0]}});
  if (mutator.role == Role::extend && is_list(trace, holder))
    return concatenated(trace, holder, guarded_items(trace, arguments[0]));
  const bool is_known = !has_unknown(holder) && std::ranges::none_of(arguments, has_unknown);
  if (mutator.role == Role::add && !is_known && is_set(trace, holder)) {
    return trace.apply(Operator::set_union, holder,
                       traced_container(trace, Container::Kind::set, {{true, arguments[0]}}));
  }
  if (!is_known || as_container(holder) == nullptr) {
    throw untraceable(fmt::format("it calls {}() on variables", mutator.name));
  }
  Container copy = *as_container(holder);
  trace.reading().spend_steps(copy.weight);
  mutator.run(copy, arguments);
  return make_container(copy.kind, contents_of(copy));
}

}  // namespace asymdpop::expression
