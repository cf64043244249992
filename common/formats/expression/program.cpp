#include "common/formats/expression/program.h"

#include <algorithm>

#include "common/base/error.h"
#include "common/formats/input/words.h"

namespace asymdpop::expression {
namespace {

std::size_t count_terms(const std::vector<Term>& terms) {
  std::size_t count = terms.size();
  for (const Term& term : terms) count += count_terms(term.operands);
  return count;
}

std::size_t count_terms(const Block& block) {
  std::size_t count = 0;
  for (const Statement& statement : block) {
    count += count_terms(statement.terms);
    for (const Block& inner : statement.blocks) count += count_terms(inner);
  }
  return count;
}

}  // namespace

Term call_term(const Builtin& builtin, Term argument) {
  Term call{.kind = Term::Kind::call, .builtin = &builtin};
  call.operands.push_back(std::move(argument));
  return call;
}

Term binary_term(Operator operation, Term left, Term right) {
  Term chain{.kind = Term::Kind::chain, .operators = {operation}};
  chain.operands.push_back(std::move(left));
  chain.operands.push_back(std::move(right));
  return chain;
}

std::size_t size_of(const Program& program) { return count_terms(program.body); }

Evaluator::Evaluator(const Program& program, std::size_t most_steps)
    : program_(program), slots_(program.names.size()), most_steps_(most_steps) {}

Object Evaluator::run(std::span<const Object> inputs) {
  steps_ = 0;
  std::ranges::fill(slots_, std::nullopt);
  for (std::size_t i = 0; i < inputs.size(); ++i) slots_[program_.input_slots[i]] = inputs[i];
  if (std::optional<Object> result = execute(program_.body)) return std::move(*result);
  throw bad_input("the function ends without a result; end every path with 'return'");
}

std::optional<Object> Evaluator::execute(const Block& block) {
  for (const Statement& statement : block) {
    if (statement.kind == Statement::Kind::result) return evaluate(statement.terms[0]);
    if (statement.kind == Statement::Kind::assignment) {
      slots_[statement.slot] = evaluate(statement.terms[0]);
      continue;
    }
    std::size_t taken = 0;
    while (taken < statement.terms.size() && !is_true(evaluate(statement.terms[taken]))) ++taken;
    if (taken == statement.blocks.size()) continue;
    if (std::optional<Object> result = execute(statement.blocks[taken])) return result;
  }
  return std::nullopt;
}

Object Evaluator::evaluate(const Term& term) {
  switch (term.kind) {
    case Term::Kind::constant:
      return term.constant;
    case Term::Kind::name:
      if (slots_[term.slot]) return *slots_[term.slot];
      throw bad_input(
          "{} is read before it is assigned; assign it first, under a name that no "
          "variable has",
          quote(program_.names[term.slot]));
    case Term::Kind::chain:
      return evaluate_chain(term);
    case Term::Kind::comparison:
      return evaluate_comparison(term);
    case Term::Kind::all:
    case Term::Kind::any:
      return evaluate_logic(term);
    case Term::Kind::conditional:
      return evaluate_conditional(term);
    case Term::Kind::call:
    case Term::Kind::container:
      break;
  }
  return evaluate_all_operands(term);
}

Object Evaluator::evaluate_chain(const Term& term) {
  Object result = evaluate(term.operands[0]);
  for (std::size_t i = 0; i < term.operators.size(); ++i) {
    result = apply(term.operators[i], result, evaluate(term.operands[i + 1]));
  }
  return result;
}

Object Evaluator::evaluate_comparison(const Term& term) {
  Object left = evaluate(term.operands[0]);
  for (std::size_t i = 0; i < term.operators.size(); ++i) {
    Object right = evaluate(term.operands[i + 1]);
    if (!is_true(apply(term.operators[i], left, right))) return false;
    left = std::move(right);
  }
  return true;
}

Object Evaluator::evaluate_logic(const Term& term) {
  for (std::size_t i = 0; i + 1 < term.operands.size(); ++i) {
    Object operand = evaluate(term.operands[i]);
    if (is_true(operand) == (term.kind == Term::Kind::any)) return operand;
  }
  return evaluate(term.operands.back());
}

Object Evaluator::evaluate_conditional(const Term& term) {
  for (std::size_t i = 0; i + 1 < term.operands.size(); i += 2) {
    if (is_true(evaluate(term.operands[i]))) return evaluate(term.operands[i + 1]);
  }
  return evaluate(term.operands.back());
}

Object Evaluator::evaluate_all_operands(const Term& term) {
  std::vector<Object> operands;
  operands.reserve(term.operands.size());
  for (const Term& operand : term.operands) count_steps(operands.emplace_back(evaluate(operand)));
  if (term.kind == Term::Kind::call) return term.builtin->call(operands);
  return make_container(term.container, std::move(operands));
}

Object Evaluator::apply(Operator operation, const Object& left, const Object& right) {
  Object result = operate(operation, left, right);
  count_steps(right);
  if (operation == Operator::subscript && as_container(left) != nullptr) return result;
  count_steps(left);
  count_steps(result);
  return result;
}

void Evaluator::count_steps(const Object& object) {
  if (is_number(object)) return;
  steps_ += weight_of(object);
  if (steps_ > most_steps_) {
    throw too_large("the function handles too many items of strings and lists; use shorter ones");
  }
}

}  // namespace asymdpop::expression
