#include "common/expression/splitting/term_tracer.h"

#include <algorithm>
#include <iterator>

#include "common/expression/splitting/folds.h"
#include "common/input/words.h"

namespace asymdpop::expression {

Object TermTracer::evaluate(const Term& term) {
  trace_.reading().spend_steps(3);
  switch (term.kind) {
    case Term::Kind::constant:
      if (!program_.changes_containers) {
        trace_.note_yielded(term.constant);  // The program holds it too.
        return term.constant;
      }
      trace_.reading().spend_steps(weight_of(term.constant));
      return deep_copy(term.constant);
    case Term::Kind::name: {
      const Slot& slot = slots_[term.slot];
      if (!is_identical(slot.is_assigned, true)) {
        trace_.where(trace_.negate(slot.is_assigned), [this] { trace_.demand_never(); });
      }
      return slot.value;
    }
    case Term::Kind::chain: {
      Object result = evaluate(term.operands[0]);
      for (std::size_t at = 0; at < term.operators.size(); ++at) {
        result =
            traced_operation(trace_, term.operators[at], result, evaluate(term.operands[at + 1]));
      }
      return result;
    }
    case Term::Kind::comparison:
      return evaluate_comparison(term);
    case Term::Kind::all:
    case Term::Kind::any:
      return evaluate_logic(term);
    case Term::Kind::conditional:
      return evaluate_conditional(term);
    case Term::Kind::call:
      return traced_call(trace_, *term.builtin, certain_items(operands_of(term)));
    default:
      return traced_container(trace_, term.container, operands_of(term));
  }
}

Object TermTracer::evaluate_where(const Object& condition, const Term& term) {
  Object value;
  trace_.where(condition, [&] { value = evaluate(term); });
  return value;
}

Object TermTracer::condition(const Term& term) { return as_condition(trace_, evaluate(term)); }

void TermTracer::bind(const Term& target, const Object& value) {
  if (target.kind == Term::Kind::name) {
    // A view that has a name must show later changes of its dict.
    if (as_container(value) != nullptr && as_container(value)->is_view())
      trace_.note_yielded(value);
    slots_[target.slot] = {value, true};
  } else if (target.kind == Term::Kind::spread) {
    bind(target.operands[0], value);
  } else if (target.kind == Term::Kind::container) {
    const std::vector<Object> items = unpack(
        target, make_container(Container::Kind::list, certain_items(guarded_items(trace_, value))));
    for (std::size_t at = 0; at < items.size(); ++at) bind(target.operands[at], items[at]);
  } else {
    throw untraceable("it unpacks into the items of a list");
  }
}

Object TermTracer::evaluate_comparison(const Term& term) {
  Object holds = true;
  Object left = evaluate(term.operands[0]);
  for (std::size_t at = 0; at < term.operators.size() && !is_identical(holds, false); ++at) {
    trace_.where(holds, [&] {
      Object right = evaluate(term.operands[at + 1]);
      holds = trace_.both(holds, traced_operation(trace_, term.operators[at], left, right));
      left = std::move(right);
    });
  }
  return holds;
}

Object TermTracer::evaluate_logic(const Term& term) {
  Object result = evaluate(term.operands[0]);
  for (const Term& operand : std::span(term.operands).subspan(1)) {
    if (is_unknown(result)) {
      const Object truth = as_condition(trace_, result);
      const Object goes_on = term.kind == Term::Kind::all ? truth : trace_.negate(truth);
      result = trace_.make({.kind = term.kind}, {result, evaluate_where(goes_on, operand)});
    } else if (is_true(result) == (term.kind == Term::Kind::all)) {
      result = evaluate(operand);
    }
  }
  return result;
}

Object TermTracer::evaluate_conditional(const Term& term) {
  GuardedItems arms;
  Object goes_on = true;
  std::size_t at = 0;
  for (; at + 1 < term.operands.size(); at += 2) {
    Object guard;
    trace_.where(goes_on, [&] {
      guard = condition(term.operands[at]);
      if (!is_unknown(guard)) return;
      arms.push_back({guard, evaluate_where(guard, term.operands[at + 1])});
      goes_on = trace_.both(goes_on, trace_.negate(guard));
    });
    if (is_identical(guard, true)) break;
  }
  Object result =
      evaluate_where(goes_on, term.operands[std::min(at + 1, term.operands.size() - 1)]);
  for (auto arm = arms.rbegin(); arm != arms.rend(); ++arm) {
    result = trace_.choose(arm->guard, arm->item, result);
  }
  return result;
}

GuardedItems TermTracer::operands_of(const Term& term, std::string_view consumer) {
  Yield yield{consumer};
  GuardedItems& items = yield.items;
  for (const Term& operand : term.operands) {
    if (term.kind == Term::Kind::comprehension) {
      generate(operand, true, yield);
    } else if (operand.kind == Term::Kind::spread) {
      std::ranges::move(guarded_items(trace_, evaluate(operand.operands[0])),
                        std::back_inserter(items));
    } else if (term.kind == Term::Kind::call && operand.is_generator && items.empty() &&
               is_one_of(term.builtin->name, {"any", "all", "next"})) {
      items.push_back({true, traced_container(trace_, operand.container,
                                              operands_of(operand, term.builtin->name))});
    } else {
      items.push_back({true, evaluate(operand)});
    }
    check_weight(items.size());
  }
  return std::move(items);
}

void TermTracer::generate(const Term& clause, const Object& guard, Yield& yield) {
  const std::vector<Term>& operands = clause.operands;
  const auto go_on_where = [&](const Object& condition, const std::function<void()>& work) {
    const Object reached = trace_.both(yield.goes_on, condition);
    if (!is_identical(reached, false)) trace_.where(reached, work);
  };
  if (clause.kind == Term::Kind::filter) {
    const Object passes = condition(operands[0]);
    return go_on_where(passes, [&] { generate(operands[1], trace_.both(guard, passes), yield); });
  }
  if (clause.kind == Term::Kind::item) {
    std::vector<Object> parts;
    for (const Term& part : operands) parts.push_back(evaluate(part));
    if (!yield.consumer.empty()) {
      Object decides = yield.consumer == "next" ? true : as_condition(trace_, parts[0]);
      if (yield.consumer == "all") decides = trace_.negate(decides);
      yield.goes_on = trace_.both(yield.goes_on, trace_.negate(trace_.both(guard, decides)));
    }
    for (Object& part : parts) yield.items.push_back({guard, std::move(part)});
    return check_weight(yield.items.size());
  }
  for (const GuardedItem& entry : guarded_items(trace_, evaluate(operands[1]))) {
    go_on_where(entry.guard, [&] {
      bind(operands[0], entry.item);
      generate(operands[2], trace_.both(guard, entry.guard), yield);
    });
  }
  if (operands[0].kind == Term::Kind::name) slots_[operands[0].slot] = {};
}

}  // namespace asymdpop::expression
