#include "common/expression/evaluator.h"

#include <algorithm>
#include <iterator>
#include <utility>

#include "common/expression/interpreter.h"
#include "common/input/words.h"

namespace asymdpop::expression {

struct Evaluator::Machine : Interpreter<Machine, bool, Object> {
  // Unless it is `onwards`, statements are skipped until the loop or the run that it speaks of.
  enum class Flow { onwards, leaves_loop, skips_turn, returns };

  Machine(const Program& program, std::size_t limit)
      : Interpreter(program),
        input_slots(program.input_slots),
        slots(program.names.size()),
        most_steps(limit) {
    for (std::size_t slot = 0; slot < slots.size(); ++slot) {
      if (!std::ranges::binary_search(input_slots, slot)) assigned_slots.push_back(slot);
    }
  }

  Object run() {
    steps = 0;
    flow = Flow::onwards;
    stack_.clear();
    for (const std::size_t slot : assigned_slots) forget(slot);
    execute(program_.body);
    if (flow == Flow::returns) return std::move(result);
    throw bad_input("the function ends without a result; end every path with 'return'");
  }

  // Every condition is decided here, so nothing is ever forked or chosen.
  static bool is_always(bool truth) { return truth; }
  static bool is_never(bool truth) { return !truth; }
  static bool truth(const Object& value) {
    return is_whole(value) ? to_whole(value) != 0 : is_true(value);
  }
  static bool both(bool left, bool right) { return left && right; }
  static bool negate(bool truth) { return !truth; }
  static void where(bool holds, const auto& work) { holds ? work() : void(); }
  static void attempt(const auto& work) { work(); }
  static void fork(bool holds, const auto& one, const auto& other) { holds ? one() : other(); }
  static Object choose(Term::Kind /*kind*/, const std::vector<Object>& /*operands*/) {
    __builtin_unreachable();
  }
  // A container counts its own holders.
  static void hold(const Object& /*value*/) {}
  static const Object& literal(const Object& constant) { return constant; }

  void spend(std::size_t more) {
    if ((steps += more) <= most_steps) return;
    throw too_large("the function handles too many items of strings and lists; use shorter ones");
  }

  Object& read(std::size_t slot) {
    if (std::optional<Object>& value = slots[slot]) return *value;
    throw unassigned(slot);
  }
  Error unassigned(std::size_t slot) const {
    return bad_input(
        "{} is read before it is assigned; assign it first, under a name that no variable has",
        quote(program_.names[slot]));
  }
  void write(std::size_t slot, const Object& value) {
    store(slots[slot] ? *slots[slot] : slots[slot].emplace(kZero), value);
  }
  void forget(std::size_t slot) { slots[slot].reset(); }

  // Most operations are on whole numbers, and need none of the general case's checks.
  void apply(Operator operation, const Object& left, const Object& right, Object& outcome) {
    std::int64_t number = 0;
    if (is_whole(left) && is_whole(right)) {
      const std::int64_t a = to_whole(left);
      const std::int64_t b = to_whole(right);
      if ((operation == Operator::add && !__builtin_add_overflow(a, b, &number)) ||
          (operation == Operator::subtract && !__builtin_sub_overflow(a, b, &number)) ||
          (operation == Operator::multiply && !__builtin_mul_overflow(a, b, &number))) {
        outcome = number;
        return;
      }
    }
    store(outcome, apply(operation, left, right));
  }

  bool compare(Operator operation, const Object& left, const Object& right) {
    if (operation >= Operator::in || !is_whole(left) || !is_whole(right))
      return std::get<bool>(apply(operation, left, right));
    const std::int64_t a = to_whole(left);
    const std::int64_t b = to_whole(right);
    if (a == b)
      return operation == Operator::equal || operation == Operator::less_or_equal ||
             operation == Operator::greater_or_equal;
    return operation != Operator::equal &&
           (operation == Operator::not_equal || (a < b) == (operation < Operator::greater));
  }

  Object apply(Operator operation, const Object& left, const Object& right) {
    Object outcome = operate(operation, left, right);
    spend_on(right);
    if (operation == Operator::subscript && as_container(left) != nullptr) return outcome;
    spend_on(left);
    spend_on(outcome);
    return outcome;
  }

  void push(bool /*guard*/, auto&& item) { stack_.push_back(std::forward<decltype(item)>(item)); }
  Object call(const Builtin& builtin, Arguments arguments) {
    Object outcome = builtin.call(arguments);
    spend_on(outcome);
    return outcome;
  }
  static Object collect(Container::Kind kind, std::span<Object> items) {
    return make_container(kind,
                          {std::move_iterator(items.begin()), std::move_iterator(items.end())});
  }

  static std::vector<Object> certain_items_of(const Object& source) { return items_of(source); }
  static void for_each_item(const Object& source, const auto& take) {
    std::vector<Object> letters;
    const Container* container = as_container(source);
    for (const Object& item :
         container != nullptr ? container->items : letters = items_of(source)) {
      if (!take(true, item)) return;
    }
  }

  bool is_running() const { return flow == Flow::onwards; }
  void jump(Statement::Kind kind) {
    flow = kind == Statement::Kind::leave_loop ? Flow::leaves_loop : Flow::skips_turn;
  }
  void give_result(Object&& value) {
    store(result, std::move(value));
    flow = Flow::returns;
  }

  void execute_loop(const Statement& loop, const Object& source) {
    const std::size_t steps_of_turn = size_of(loop.terms[0]) + size_of(loop.blocks[0]);
    spend(steps_of_turn);
    for_each_item(source, [&](bool, const Object& item) {
      spend(steps_of_turn);
      assign(loop.terms[0], item);
      execute(loop.blocks[0]);
      if (flow == Flow::skips_turn) flow = Flow::onwards;
      return is_running();
    });
    if (flow == Flow::leaves_loop) {
      flow = Flow::onwards;
    } else if (loop.blocks.size() > 1) {
      execute(loop.blocks[1]);
    }
  }

  void update(const Term& target, Operator operation, const Term& value) {
    Object before = evaluate(target);
    Object after = kZero;
    apply(operation, before, evaluate(value), after);
    const Container* container = as_container(before);
    if (container == nullptr || container->kind == Container::Kind::tuple || container->is_view())
      return assign(target, after);
    // Python changes a list or a set in place.
    before = false;
    change(target, keys_of(target), [&after](Container& old) { old = *as_container(after); });
  }

  void set_item(const Term& target, Arguments keys, const Object& value) {
    change(target, keys.first(keys.size() - 1), [&](Container& container) {
      if (container.kind == Container::Kind::set)
        throw bad_input("a set has no index; use add(...)");
      put(container, keys.back(), value);
    });
  }

  void mutate(const Term& target, Arguments keys, const Mutator& mutator, Arguments arguments) {
    change(target, keys, [&](Container& container) { mutator.run(container, arguments); });
  }

  // Changes the container that `keys` lead to from the name in `target`.
  void change(const Term& target, Arguments keys, const std::function<void(Container&)>& action) {
    Object& root = read(root_of(target).slot);
    change_in_place(root, keys, action);
    spend_on(root);
    // A view shows its dict as that is now.
    for (const std::size_t slot : assigned_slots) {
      const Container* view = slots[slot] ? as_container(*slots[slot]) : nullptr;
      if (const auto dict = view != nullptr ? view->viewed.lock() : nullptr) {
        spend_on(*(slots[slot] = make_view(view->kind, dict)));
      }
    }
  }

  const std::vector<std::size_t>& input_slots;
  std::vector<std::size_t> assigned_slots;  // These are all the others. A run starts without them.
  std::vector<std::optional<Object>> slots;
  Flow flow = Flow::onwards;
  Object result;
  std::size_t most_steps;
  std::size_t steps = 0;
};

Evaluator::Evaluator(const Program& program, std::size_t most_steps)
    : machine_(std::make_unique<Machine>(program, most_steps)) {}
Evaluator::~Evaluator() = default;

void Evaluator::set_input(std::size_t input, const Object* value) {
  const std::size_t slot = machine_->input_slots[input];
  value != nullptr ? machine_->write(slot, *value) : machine_->forget(slot);
}

Object Evaluator::run() { return machine_->run(); }
std::size_t Evaluator::steps() const { return machine_->steps; }

std::optional<Object> Evaluator::try_to_run() {
  constexpr std::size_t kStepsPerFailure = 1000;
  try {
    return run();
  } catch (const Error& error) {
    if (error.status() != Status::bad_input) throw;
    machine_->steps += kStepsPerFailure;
    return std::nullopt;
  }
}

}  // namespace asymdpop::expression
