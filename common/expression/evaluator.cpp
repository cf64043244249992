#include "common/expression/evaluator.h"

#include <algorithm>
#include <array>
#include <iterator>
#include <utility>

#include "common/base/error.h"
#include "common/input/words.h"

namespace asymdpop::expression {
namespace {

// Most operations are on whole numbers, and need none of the general case's checks.
inline bool try_on_wholes(Operator operation, std::int64_t left, std::int64_t right,
                          Object& result) {
  std::int64_t number = 0;
  bool overflows = true;
  if (operation == Operator::add) overflows = __builtin_add_overflow(left, right, &number);
  if (operation == Operator::subtract) overflows = __builtin_sub_overflow(left, right, &number);
  if (operation == Operator::multiply) overflows = __builtin_mul_overflow(left, right, &number);
  if (!overflows) result = number;
  return !overflows;
}

// Returns the items of a container in place, and those of a string in `spare`.
const std::vector<Object>& items_in(const Object& object, std::vector<Object>& spare) {
  const Container* container = as_container(object);
  return container != nullptr ? container->items : spare = items_of(object);
}

}  // namespace

Evaluator::Evaluator(const Program& program, std::size_t most_steps)
    : program_(program), slots_(program.names.size()), most_steps_(most_steps) {
  for (std::size_t slot = 0; slot < slots_.size(); ++slot) {
    if (!std::ranges::binary_search(program.input_slots, slot)) assigned_slots_.push_back(slot);
  }
}

Object Evaluator::run() {
  steps_ = 0;
  stack_.clear();
  for (const std::size_t slot : assigned_slots_) slots_[slot].reset();
  if (execute(program_.body) == Flow::returns) return std::move(result_);
  throw bad_input("the function ends without a result; end every path with 'return'");
}

std::optional<Object> Evaluator::try_to_run() {
  constexpr std::size_t kStepsPerFailure = 1000;
  try {
    return run();
  } catch (const Error& error) {
    if (error.status() != Status::bad_input) throw;
    steps_ += kStepsPerFailure;
    return std::nullopt;
  }
}

Evaluator::Flow Evaluator::execute(const Block& block) {
  for (const Statement& statement : block) {
    if (const Flow flow = execute(statement); flow != Flow::onwards) return flow;
  }
  return Flow::onwards;
}

Evaluator::Flow Evaluator::execute(const Statement& statement) {
  const std::vector<Term>& terms = statement.terms;
  switch (statement.kind) {
    case Statement::Kind::assignment: {
      const Object value = evaluate(terms[0]);
      for (const Term& target : std::span(terms).subspan(1)) assign(target, value);
      break;
    }
    case Statement::Kind::update:
      update(statement);
      break;
    case Statement::Kind::change: {
      const std::vector<Object> keys = keys_of(terms[0]);
      std::vector<Object> arguments;
      for (const Term& term : std::span(terms).subspan(1)) {
        count_steps(arguments.emplace_back(evaluate(term)));
      }
      change(terms[0], keys,
             [&](Container& container) { statement.mutator->change(container, arguments); });
      break;
    }
    case Statement::Kind::result:
      result_ = evaluate(terms[0]);
      return Flow::returns;
    case Statement::Kind::branch: {
      std::size_t taken = 0;
      while (taken < terms.size() && !is_true(evaluate(terms[taken]))) ++taken;
      return taken < statement.blocks.size() ? execute(statement.blocks[taken]) : Flow::onwards;
    }
    case Statement::Kind::loop:
      return execute_loop(statement);
    case Statement::Kind::leave_loop:
      return Flow::leaves_loop;
    case Statement::Kind::next_turn:
      return Flow::skips_turn;
  }
  return Flow::onwards;
}

Evaluator::Flow Evaluator::execute_loop(const Statement& loop) {
  const Object source = evaluate(loop.terms[1]);
  std::vector<Object> letters;
  const std::size_t steps = size_of(loop.terms[0]) + size_of(loop.blocks[0]);
  count_steps(steps);
  for (const Object& item : items_in(source, letters)) {
    count_steps(steps);
    assign(loop.terms[0], item);
    const Flow flow = execute(loop.blocks[0]);
    if (flow == Flow::returns) return flow;
    if (flow == Flow::leaves_loop) return Flow::onwards;
  }
  return loop.blocks.size() > 1 ? execute(loop.blocks[1]) : Flow::onwards;
}

void Evaluator::update(const Statement& statement) {
  const Term& target = statement.terms[1];
  Object before = evaluate(target);
  Object after = apply(statement.operation, before, evaluate(statement.terms[0]));
  const Container* container = as_container(before);
  if (container == nullptr || container->kind == Container::Kind::tuple || container->is_view()) {
    return assign(target, std::move(after));
  }
  // Python changes a list or a set in place.
  before = false;
  change(target, keys_of(target), [&after](Container& changed) { changed = *as_container(after); });
}

void Evaluator::assign(const Term& target, Object value) {
  if (target.kind == Term::Kind::name) {
    slots_[target.slot] = std::move(value);
  } else if (target.kind == Term::Kind::spread) {
    assign(target.operands[0], std::move(value));
  } else if (target.kind == Term::Kind::container) {
    count_steps(value);
    std::vector<Object> items = unpack(target, value);
    for (std::size_t i = 0; i < items.size(); ++i) assign(target.operands[i], std::move(items[i]));
  } else {
    const std::vector<Object> keys = keys_of(target);
    change(target, std::span(keys).first(keys.size() - 1), [&](Container& container) {
      if (container.kind == Container::Kind::set) {
        throw bad_input("a set has no index; use add(...)");
      }
      put(container, keys.back(), std::move(value));
    });
  }
}

void Evaluator::change(const Term& target, std::span<const Object> keys,
                       const std::function<void(Container&)>& action) {
  Object& root = value_of(target.kind == Term::Kind::name ? target.slot : target.operands[0].slot);
  change_in_place(root, keys, action);
  count_steps(root);
  // A view shows its dict as that is now.
  for (const std::size_t slot : assigned_slots_) {
    const Container* view = slots_[slot] ? as_container(*slots_[slot]) : nullptr;
    if (const auto dict = view != nullptr ? view->viewed.lock() : nullptr) {
      count_steps(*(slots_[slot] = make_view(view->kind, dict)));
    }
  }
}

std::vector<Object> Evaluator::keys_of(const Term& target) {
  std::vector<Object> keys;
  for (std::size_t i = 1; i < target.operands.size(); ++i) {
    count_steps(keys.emplace_back(evaluate(target.operands[i])));
  }
  return keys;
}

Object Evaluator::evaluate(const Term& term) {
  switch (term.kind) {
    case Term::Kind::constant:
      if (!program_.changes_containers) return term.constant;
      count_steps(term.constant);
      return deep_copy(term.constant);
    case Term::Kind::name:
      return value_of(term.slot);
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

const Object& Evaluator::refer(const Term& term, Object& spare) {
  if (term.kind == Term::Kind::name) return value_of(term.slot);
  if (term.kind == Term::Kind::constant && !program_.changes_containers) return term.constant;
  return spare = evaluate(term);
}

Object& Evaluator::value_of(std::size_t slot) {
  if (std::optional<Object>& value = slots_[slot]) return *value;
  throw bad_input(
      "{} is read before it is assigned; assign it first, under a name that no variable has",
      quote(program_.names[slot]));
}

Object Evaluator::evaluate_chain(const Term& term) {
  Object result;
  Object spare;
  const Object* left = &refer(term.operands[0], result);
  for (std::size_t i = 0; i < term.operators.size(); ++i, left = &result) {
    const Object& right = refer(term.operands[i + 1], spare);
    const bool is_done = is_whole(*left) && is_whole(right) &&
                         try_on_wholes(term.operators[i], to_whole(*left), to_whole(right), result);
    if (!is_done) result = apply(term.operators[i], *left, right);
  }
  return result;
}

Object Evaluator::evaluate_comparison(const Term& term) {
  std::array<Object, 2> spares;
  const Object* left = &refer(term.operands[0], spares[0]);
  for (std::size_t i = 0; i < term.operators.size(); ++i) {
    const Object& right = refer(term.operands[i + 1], spares[(i + 1) % 2]);
    const Operator operation = term.operators[i];
    const bool holds = operation == Operator::equal && is_whole(*left) && is_whole(right)
                           ? to_whole(*left) == to_whole(right)
                           : std::get<bool>(apply(operation, *left, right));
    if (!holds) return false;
    left = &right;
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

// A container and a comprehension are like calls of a function that makes them.
Object Evaluator::evaluate_call(const Term& term) {
  const bool is_call = term.kind == Term::Kind::call;
  if (is_call && !term.operands.empty() && term.operands[0].is_generator &&
      is_one_of(term.builtin->name, {"any", "all", "next"})) {
    return evaluate_generator_call(term);
  }
  const std::size_t first = stack_.size();
  push_operands(term);
  const std::span<Object> operands = std::span(stack_).subspan(first);
  if (is_call && (operands.size() < term.builtin->least_arguments ||
                  operands.size() > term.builtin->most_arguments)) {
    throw bad_input("{}() cannot take {} arguments; unpack a list of another length",
                    term.builtin->name, operands.size());
  }
  Object result = is_call ? term.builtin->call(operands)
                          : make_container(term.container, {std::move_iterator(operands.begin()),
                                                            std::move_iterator(operands.end())});
  stack_.resize(first);
  if (is_call) count_steps(result);
  return result;
}

// These functions stop at the item that decides, and later ones may not be defined.
Object Evaluator::evaluate_generator_call(const Term& call) {
  const std::string_view name = call.builtin->name;
  std::vector<Object> deciding;
  generate(call.operands[0].operands[0], [&](Object item) {
    if (name == "next" || is_true(item) == (name == "any")) deciding.push_back(std::move(item));
    return deciding.empty();
  });
  std::vector<Object> arguments{make_container(Container::Kind::list, std::move(deciding))};
  if (call.operands.size() > 1) arguments.push_back(evaluate(call.operands[1]));
  return call.builtin->call(arguments);
}

void Evaluator::push_operands(const Term& term) {
  const auto push = [this](Object item) {
    count_steps(item);
    stack_.push_back(std::move(item));
    check_weight(stack_.size() / 4);
    return true;
  };
  if (term.kind == Term::Kind::comprehension) {
    generate(term.operands[0], push);
    return;
  }
  for (const Term& operand : term.operands) {
    if (operand.kind == Term::Kind::name) {
      count_steps(stack_.emplace_back(value_of(operand.slot)));
      continue;
    }
    if (operand.kind != Term::Kind::spread) {
      push(evaluate(operand));
      continue;
    }
    std::vector<Object> items = items_of(evaluate(operand.operands[0]));
    count_steps(items.size());
    for (Object& item : items) push(std::move(item));
  }
}

template <typename Take>
bool Evaluator::generate(const Term& clause, const Take& take) {
  const std::vector<Term>& operands = clause.operands;
  if (clause.kind == Term::Kind::filter) {
    return !is_true(evaluate(operands[0])) || generate(operands[1], take);
  }
  if (clause.kind == Term::Kind::item) {
    return std::ranges::all_of(operands, [&](const Term& part) { return take(evaluate(part)); });
  }
  const Object source = evaluate(operands[1]);
  std::vector<Object> letters;
  const std::size_t steps = size_of(operands[0]) + size_of(operands[2]);
  count_steps(steps);
  const bool goes_on = std::ranges::all_of(items_in(source, letters), [&](const Object& item) {
    count_steps(steps);
    assign(operands[0], item);
    return generate(operands[2], take);
  });
  // Its name must not keep an item from being changed later.
  if (operands[0].kind == Term::Kind::name) slots_[operands[0].slot].reset();
  return goes_on;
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
  if (!is_number(object)) count_steps(weight_of(object));
}

void Evaluator::count_steps(std::size_t steps) {
  steps_ += steps;
  if (steps_ > most_steps_) {
    throw too_large("the function handles too many items of strings and lists; use shorter ones");
  }
}

}  // namespace asymdpop::expression
