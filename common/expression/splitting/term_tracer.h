#pragma once

#include <vector>

#include "common/expression/splitting/traced_lists.h"

namespace asymdpop::expression {

// What one of a program's names holds.
struct Slot {
  Object value;
  Object is_assigned = false;  // The value counts only where this is true.
};
using Slots = std::vector<Slot>;

// Evaluates terms as the Evaluator does, but on formulas.
class TermTracer {
 public:
  // All three must outlive it.
  TermTracer(Trace& trace, const Program& program, Slots& slots)
      : trace_(trace), program_(program), slots_(slots) {}

  Object evaluate(const Term& term);
  Object condition(const Term& term);
  // Assigns to a name, or unpacks into a container of names.
  void bind(const Term& target, const Object& value);

 private:
  Object evaluate_where(const Object& condition, const Term& term);
  Object evaluate_comparison(const Term& term);
  Object evaluate_logic(const Term& term);
  Object evaluate_conditional(const Term& term);
  // The items of a comprehension so far. `any`, `all` and `next` take no more once one decides.
  struct Yield {
    std::string_view consumer;
    GuardedItems items;
    Object goes_on = true;
  };

  GuardedItems operands_of(const Term& term, std::string_view consumer = {});
  void generate(const Term& clause, const Object& guard, Yield& yield);

  Trace& trace_;
  const Program& program_;
  Slots& slots_;
};

}  // namespace asymdpop::expression
