#include "common/formats/expression/splitting/term_tracer.h"

#include <algorithm>
#include <iterator>

#include "common/formats/expression/splitting/folds.h"

namespace asymdpop::expression {

Object TermTracer::evaluate(const Term& term) {
  trace_.reading().spend_steps(3);
  switch (term.kind) {
    case Term::Kind::constant:
      if (!program_.changes_containers) return term.constant;
      trace_.reading().spend_steps(weight_of(term.constant));
      return deep_copy(term.constant);
    case Term::Kind::name:
      if (!slots_[term.slot]) throw untraceable("a name may be read before it is assigned");
      return *slots_[term.slot];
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

Object TermTracer::condition(const Term& term) { return as_condition(trace_, evaluate(term)); }

void TermTracer::bind(const Term& target, const Object& value) {
  if (target.kind == Term::Kind::name) {
    // A view that has a name must show later changes of its dict.
    if (as_container(value) != nullptr && as_container(value)->is_view())
      trace_.note_yielded(value);
    slots_[target.slot] = value;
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
    Object right = evaluate(term.operands[at + 1]);
    holds = trace_.both(holds, traced_operation(trace_, term.operators[at], left, right));
    left = std::move(right);
  }
  return holds;
}

Object TermTracer::evaluate_logic(const Term& term) {
  Object result = evaluate(term.operands[0]);
  for (const Term& operand : std::span(term.operands).subspan(1)) {
    if (is_unknown(result)) {
      result = trace_.make({.kind = term.kind}, {result, evaluate(operand)});
    } else if (is_true(result) == (term.kind == Term::Kind::all)) {
      result = evaluate(operand);
    }
  }
  return result;
}

Object TermTracer::evaluate_conditional(const Term& term) {
  GuardedItems arms;
  const Term* last = &term.operands.back();
  for (std::size_t at = 0; at + 1 < term.operands.size() && last == &term.operands.back();
       at += 2) {
    const Object guard = condition(term.operands[at]);
    if (is_unknown(guard)) {
      arms.push_back({guard, evaluate(term.operands[at + 1])});
    } else if (is_true(guard)) {
      last = &term.operands[at + 1];
    }
  }
  Object result = evaluate(*last);
  for (auto arm = arms.rbegin(); arm != arms.rend(); ++arm) {
    result = trace_.choose(arm->guard, arm->item, result);
  }
  return result;
}

GuardedItems TermTracer::operands_of(const Term& term) {
  GuardedItems items;
  for (const Term& operand : term.operands) {
    if (term.kind == Term::Kind::comprehension) {
      generate(operand, true, items);
    } else if (operand.kind == Term::Kind::spread) {
      std::ranges::move(guarded_items(trace_, evaluate(operand.operands[0])),
                        std::back_inserter(items));
    } else {
      items.push_back({true, evaluate(operand)});
    }
    check_weight(items.size());
  }
  return items;
}

void TermTracer::generate(const Term& clause, const Object& guard, GuardedItems& items) {
  const std::vector<Term>& operands = clause.operands;
  if (!is_unknown(guard) && !is_true(guard)) return;
  if (clause.kind == Term::Kind::filter) {
    return generate(operands[1], trace_.both(guard, condition(operands[0])), items);
  }
  if (clause.kind == Term::Kind::item) {
    for (const Term& part : operands) items.push_back({guard, evaluate(part)});
    return check_weight(items.size());
  }
  for (const GuardedItem& entry : guarded_items(trace_, evaluate(operands[1]))) {
    bind(operands[0], entry.item);
    generate(operands[2], trace_.both(guard, entry.guard), items);
  }
  if (operands[0].kind == Term::Kind::name) slots_[operands[0].slot].reset();
}

}  // namespace asymdpop::expression
