#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include "common/base/error.h"
#include "common/expression/program.h"

namespace asymdpop::expression {

// Python's order of evaluation, for two machines. The evaluator runs a program on values, and its
// Truth is a bool. The tracer runs it on formulas, and its Truth is a formula too, which may be
// neither always nor never true. It then takes both ways.
//
// Invariants:
// (1) What Python runs only under a condition is run here only inside the machine's `where` or
//     `fork` for that condition. So the tracer knows where each operation must not fail.
// (2) `stack_` has the operands of the calls and containers that are under way, as the machine's
//     Items. Each leaves it as it found it.
// (3) The machine's `spend` is told of all work beyond one step for each term of the program.
template <typename Machine, typename Truth, typename Item>
class Interpreter {
 protected:
  explicit Interpreter(const Program& program) : program_(program) {}

  void execute(const Block& block) {
    for (auto next = block.begin(); next != block.end() && machine().is_running(); ++next) {
      machine().attempt([&] { execute(*next); });
    }
  }

  void assign(const Term& target, const Object& value) {
    if (target.kind == Term::Kind::name) return machine().write(target.slot, value);
    if (target.kind == Term::Kind::spread) return assign(target.operands[0], value);
    machine().hold(value);
    if (target.kind != Term::Kind::container)
      return machine().set_item(target, keys_of(target), value);
    spend_on(value);
    const std::vector<Object> items = unpack(target, machine().certain_items_of(value));
    for (std::size_t at = 0; at < items.size(); ++at) assign(target.operands[at], items[at]);
  }

  // Returns the subscripts of a target.
  std::vector<Object> keys_of(const Term& target) { return evaluate_later(target.operands); }

  Object evaluate(const Term& term) {
    switch (term.kind) {
      case Term::Kind::constant:
        if (!program_.changes_containers) return machine().literal(term.constant);
        spend_on(term.constant);
        return deep_copy(term.constant);
      case Term::Kind::name:
        return machine().read(term.slot);
      case Term::Kind::chain:
        return evaluate_chain(term);
      case Term::Kind::comparison:
        return evaluate_comparison(term);
      case Term::Kind::all:
      case Term::Kind::any:
        return evaluate_logic(term);
      case Term::Kind::conditional:
        return evaluate_conditional(term);
      default:
        return evaluate_call(term);
    }
  }

  void spend_on(const Object& object) {
    if (!is_number(object)) machine().spend(weight_of(object));
  }

  const Program& program_;
  std::vector<Item> stack_;

 private:
  // `any`, `all` and `next` are the consumers that stop a generator.
  struct Generator {
    Role consumer = Role::none;
    Truth goes_on = true;
  };

  Machine& machine() { return static_cast<Machine&>(*this); }
  Truth condition(const Term& term) {
    return term.kind == Term::Kind::comparison ? evaluate_comparison(term)
                                               : machine().truth(evaluate(term));
  }

  void execute(const Statement& statement) {
    const std::vector<Term>& terms = statement.terms;
    switch (statement.kind) {
      case Statement::Kind::assignment: {
        const Object value = evaluate(terms[0]);
        for (const Term& target : std::span(terms).subspan(1)) assign(target, value);
        return;
      }
      case Statement::Kind::update:
        return machine().update(terms[1], statement.operation, terms[0]);
      case Statement::Kind::change: {
        const std::vector<Object> keys = keys_of(terms[0]);
        return machine().mutate(terms[0], keys, *statement.mutator, evaluate_later(terms));
      }
      case Statement::Kind::result:
        return machine().give_result(evaluate(terms[0]));
      case Statement::Kind::branch:
        return execute_branch(statement, 0);
      case Statement::Kind::loop:
        return machine().execute_loop(statement, evaluate(terms[1]));
      case Statement::Kind::leave_loop:
      case Statement::Kind::next_turn:
        return machine().jump(statement.kind);
    }
  }

  void execute_branch(const Statement& branch, std::size_t arm) {
    for (; arm < branch.terms.size(); ++arm) {
      const Truth holds = condition(branch.terms[arm]);
      if (Machine::is_always(holds)) break;
      if (Machine::is_never(holds)) continue;
      return machine().fork(
          holds, [&] { execute(branch.blocks[arm]); }, [&] { execute_branch(branch, arm + 1); });
    }
    if (arm < branch.blocks.size()) execute(branch.blocks[arm]);
  }

  // Evaluates all terms but the first.
  std::vector<Object> evaluate_later(const std::vector<Term>& terms) {
    std::vector<Object> values;
    for (std::size_t at = 1; at < terms.size(); ++at) {
      spend_on(values.emplace_back(evaluate(terms[at])));
      machine().hold(values.back());
    }
    return values;
  }

  // Returns a name's or a constant's own object, and puts any other in `spare`.
  const Object& refer(const Term& term, Object& spare) {
    if (term.kind == Term::Kind::name) return machine().read(term.slot);
    if (term.kind == Term::Kind::constant && !program_.changes_containers)
      return machine().literal(term.constant);
    store(spare, evaluate(term));
    return spare;
  }

  Object evaluate_where(const Truth& holds, const Term& term) {
    if (Machine::is_always(holds)) return evaluate(term);
    Object value;
    machine().where(holds, [&] { value = evaluate(term); });
    return value;
  }

  Object evaluate_chain(const Term& term) {
    Object result = kZero;
    Object spare = kZero;
    const Object* left = &refer(term.operands[0], result);
    for (std::size_t at = 0; at < term.operators.size(); ++at, left = &result) {
      machine().apply(term.operators[at], *left, refer(term.operands[at + 1], spare), result);
    }
    return result;
  }

  Truth evaluate_comparison(const Term& term) {
    std::array<Object, 2> spares{kZero, kZero};
    const Object* left = &refer(term.operands[0], spares[0]);
    Truth holds = true;
    for (std::size_t at = 0; at < term.operators.size(); ++at) {
      machine().where(Truth(holds), [&] {
        const Object& right = refer(term.operands[at + 1], spares[(at + 1) % 2]);
        holds = machine().both(holds, machine().compare(term.operators[at], *left, right));
        left = &right;
      });
    }
    return holds;
  }

  Object evaluate_logic(const Term& term) {
    Object result = evaluate(term.operands[0]);
    for (const Term& operand : std::span(term.operands).subspan(1)) {
      const Truth truth = machine().truth(result);
      const Truth goes_on = term.kind == Term::Kind::all ? truth : machine().negate(truth);
      if (Machine::is_never(goes_on)) break;
      Object next = evaluate_where(goes_on, operand);
      result = Machine::is_always(goes_on) ? std::move(next)
                                           : machine().choose(term.kind, {result, next});
    }
    return result;
  }

  Object evaluate_conditional(const Term& term) {
    std::vector<std::pair<Truth, Object>> open_arms;
    Truth goes_on = true;
    std::size_t at = 0;
    for (; at + 1 < term.operands.size(); at += 2) {
      Truth holds = false;
      machine().where(goes_on, [&] { holds = condition(term.operands[at]); });
      if (Machine::is_never(holds)) continue;
      if (Machine::is_always(holds)) break;
      open_arms.emplace_back(holds,
                             evaluate_where(machine().both(goes_on, holds), term.operands[at + 1]));
      goes_on = machine().both(goes_on, machine().negate(holds));
    }
    Object result =
        evaluate_where(goes_on, term.operands[at + 1 < term.operands.size() ? at + 1 : at]);
    for (auto arm = open_arms.rbegin(); arm != open_arms.rend(); ++arm) {
      result = machine().choose(term.kind, {arm->first, arm->second, result});
    }
    return result;
  }

  // A container and a comprehension are like calls of a function that makes them.
  Object evaluate_call(const Term& term, Role consumer = Role::none) {
    const Builtin* builtin = term.builtin;
    const std::size_t first = stack_.size();
    for (const Term& operand : term.operands) {
      if (term.kind == Term::Kind::comprehension) {
        Generator generator{consumer};
        generate(operand, true, generator);
      } else if (operand.kind == Term::Kind::spread) {
        machine().for_each_item(evaluate(operand.operands[0]),
                                [this](const Truth& guard, const Object& item) {
                                  machine().spend(1);
                                  push(guard, item);
                                  return true;
                                });
      } else if (operand.is_generator && &operand == term.operands.data() && builtin != nullptr &&
                 builtin->stops_early()) {
        push(true, evaluate_call(operand, builtin->role));
      } else if (operand.kind == Term::Kind::name) {
        push(true, machine().read(operand.slot));
      } else {
        push(true, evaluate(operand));
      }
    }
    const std::span<Item> operands = std::span(stack_).subspan(first);
    if (builtin != nullptr &&
        (operands.size() < builtin->least_arguments || operands.size() > builtin->most_arguments)) {
      throw bad_input("{}() cannot take {} arguments; unpack a list of another length",
                      builtin->name, operands.size());
    }
    Object result = builtin != nullptr ? machine().call(*builtin, operands)
                                       : machine().collect(term.container, operands);
    stack_.resize(first);
    return result;
  }

  void push(const Truth& guard, auto&& item) {
    spend_on(item);
    machine().push(guard, std::forward<decltype(item)>(item));
    if (stack_.size() > 4 * kMostWeight) check_weight(stack_.size());
  }

  // Pushes the items of a comprehension's clause, each with the guard under which it is there.
  void generate(const Term& clause, const Truth& guard, Generator& generator) {
    const std::vector<Term>& operands = clause.operands;
    if (clause.kind == Term::Kind::filter) {
      const Truth passes = condition(operands[0]);
      machine().where(passes,
                      [&] { generate(operands[1], machine().both(guard, passes), generator); });
    } else if (clause.kind == Term::Kind::loop) {
      const std::size_t steps = size_of(operands[0]) + size_of(operands[2]);
      machine().spend(steps);
      machine().for_each_item(evaluate(operands[1]),
                              [&](const Truth& is_there, const Object& item) {
                                machine().spend(steps);
                                machine().where(machine().both(generator.goes_on, is_there), [&] {
                                  assign(operands[0], item);
                                  generate(operands[2], machine().both(guard, is_there), generator);
                                });
                                return !Machine::is_never(generator.goes_on);
                              });
      // Its name must not keep an item from being changed later.
      if (operands[0].kind == Term::Kind::name) machine().forget(operands[0].slot);
    } else if (generator.consumer == Role::none) {
      for (const Term& part : operands) push(guard, evaluate(part));
    } else {
      Object item = evaluate(operands[0]);
      Truth decides = generator.consumer == Role::next ? Truth(true) : machine().truth(item);
      if (generator.consumer == Role::all) decides = machine().negate(decides);
      if (Machine::is_never(decides)) return;
      generator.goes_on =
          machine().both(generator.goes_on, machine().negate(machine().both(guard, decides)));
      push(guard, std::move(item));
    }
  }
};

}  // namespace asymdpop::expression
