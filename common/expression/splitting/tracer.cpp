#include "common/expression/splitting/tracer.h"

#include <algorithm>
#include <utility>

#include "common/expression/interpreter.h"
#include "common/expression/splitting/changes.h"
#include "common/expression/splitting/folds.h"
#include "common/expression/splitting/traced_lists.h"

// An `if` on a variable runs both arms, each on its own copy of the names, and then merges the two.
//
// Invariants:
// (1) A combination of values comes to the present statement just if `has_no_result_` and the
//     path's guard are true for it. Those two are the trace's first conditions.
// (2) For such a combination, a slot's `is_assigned` tells whether the evaluator's has a value, and
//     its `value` computes that.
// (3) A container is never changed. A changed copy takes its place, which is right only if nothing
//     else holds it: no other slot, nothing in `held_`, and no node that may yield it.
namespace asymdpop::expression {
namespace {

std::size_t count_holders(const Container* wanted, const Object& within) {
  const Container* container = as_container(within);
  if (container == nullptr || container == wanted) return container == nullptr ? 0 : 1;
  std::size_t count = 0;
  for (const Object& item : container->items) count += count_holders(wanted, item);
  for (const Object& value : container->values) count += count_holders(wanted, value);
  return count;
}

// It takes a result, and whether costs are minimised. It fails unless a table can hold that.
Object checked_cost(Arguments arguments) {
  if (cost_of(arguments[0]).units != (is_true(arguments[1]) ? -kForbidden : kForbidden))
    return arguments[0];
  throw bad_input("this infinity would be better than any total");
}
constexpr Builtin kCostCheck{"cost", 2, 2, checked_cost, kMonotone};

class Tracer : public Interpreter<Tracer, Object, GuardedItem> {
 public:
  Tracer(const Application& application, Trace& trace)
      : Interpreter(application.program),
        trace_(trace),
        is_rule_(application.is_rule),
        path_{true, Slots(program_.names.size())} {
    for (std::size_t input = 0; input < application.arguments.size(); ++input) {
      const Argument& argument = application.arguments[input];
      const auto* axis = std::get_if<Axis>(&argument);
      write(program_.input_slots[input],
            axis != nullptr ? trace.input(axis->index) : to_object(std::get<Value>(argument)));
    }
  }

  Object run() && {
    execute(program_.body);
    attempt([this] { trace_.demand_never(); });  // No path may end without `return`.
    trace_.set_conditions({false});
    return result_.value_or(kZero);
  }

 private:
  friend Interpreter;
  using Work = std::function<void()>;
  using Change = std::function<Object(const Object&)>;

  struct Slot {
    Object value;
    Object is_assigned = false;
  };
  using Slots = std::vector<Slot>;

  struct Path {
    Object guard = false;  // Combinations that have returned may be counted in it or not.
    Slots slots;

    bool is_open() const { return !is_never(guard); }
  };

  // The paths that have left the present turn of a loop early.
  struct Jumps {
    Path out_of_loop;
    Path to_next_turn;
    std::size_t count = 0;
  };

  static bool is_always(const Object& truth) { return !is_unknown(truth) && is_true(truth); }
  static bool is_never(const Object& truth) { return !is_unknown(truth) && !is_true(truth); }
  Object truth(const Object& formula) { return as_condition(trace_, formula); }
  Object both(const Object& left, const Object& right) { return trace_.both(left, right); }
  Object negate(const Object& truth) { return trace_.negate(truth); }
  Object choose(Term::Kind kind, std::vector<Object> operands) {
    if (kind == Term::Kind::conditional)
      return trace_.choose(operands[0], operands[1], operands[2]);
    return trace_.make({.kind = kind}, std::move(operands));
  }

  // Returns false if `work` fails whatever the variables are.
  bool where(const Object& condition, const Work& work) {
    const std::size_t height = stack_.size();
    if (is_never(condition) || trace_.where(condition, work)) return true;
    stack_.resize(height);
    return false;
  }

  // Traces `work` on the present path, which ends there if that fails.
  void attempt(const Work& work) {
    const std::size_t held = held_.size();
    trace_.set_conditions({has_no_result_});
    if (!where(Object(path_.guard), work)) path_.guard = false;
    held_.resize(held);
  }

  void spend(std::size_t steps) const { trace_.reading().spend_steps(steps); }
  void hold(const Object& value) { held_.push_back(value); }
  const Object& literal(const Object& constant) {
    trace_.note_yielded(constant);  // The program holds it too.
    return constant;
  }

  const Object& read(std::size_t slot) {
    where(negate(path_.slots[slot].is_assigned), [this] { trace_.demand_never(); });
    return path_.slots[slot].value;
  }
  void write(std::size_t slot, const Object& value) {
    // A view must show later changes of its dict, and `a or b` those of a or b.
    const bool is_view = as_container(value) != nullptr && as_container(value)->is_view();
    if (is_view || is_logic(trace_.node_of(value))) trace_.note_yielded(value);
    path_.slots[slot] = {value, true};
  }
  void forget(std::size_t slot) { path_.slots[slot] = {}; }

  Object compare(Operator operation, const Object& left, const Object& right) {
    return traced_operation(trace_, operation, left, right);
  }
  void apply(Operator operation, const Object& left, const Object& right, Object& result) {
    result = traced_operation(trace_, operation, left, right);
  }

  void push(const Object& guard, Object item) { stack_.push_back({guard, std::move(item)}); }
  Object call(const Builtin& builtin, std::span<GuardedItem> arguments) {
    return traced_call(trace_, builtin, certain_items({arguments.begin(), arguments.end()}));
  }
  Object collect(Container::Kind kind, std::span<GuardedItem> items) {
    return traced_container(trace_, kind, {items.begin(), items.end()});
  }

  std::vector<Object> certain_items_of(const Object& source) {
    return certain_items(guarded_items(trace_, source));
  }
  void for_each_item(const Object& source, const auto& take) {
    for (const GuardedItem& entry : guarded_items(trace_, source)) {
      if (!take(entry.guard, entry.item)) return;
    }
  }

  bool is_running() const { return path_.is_open(); }
  void jump(Statement::Kind kind) {
    ++jumps_.count;
    join(kind == Statement::Kind::leave_loop ? jumps_.out_of_loop : jumps_.to_next_turn, path_);
    path_.guard = false;
  }

  void give_result(const Object& value) {
    if (is_rule_) {
      as_condition(trace_, value);
    } else {
      trace_.call(kCostCheck, {value, trace_.reading().objective() == Objective::minimize});
    }
    const Object guard = std::exchange(path_.guard, false);
    result_ = result_ ? trace_.choose(trace_.both(has_no_result_, guard), value, *result_) : value;
    has_no_result_ = trace_.both(has_no_result_, trace_.negate(guard));
  }

  void fork(const Object& condition, const Work& if_true, const Work& if_false) {
    if (!is_unknown(condition)) return attempt(is_true(condition) ? if_true : if_false);
    if (++open_forks_ > 3 * kMostNesting) throw untraceable("an 'if' has too many arms");
    spend(10 * path_.slots.size());
    const Object guard = path_.guard;
    const std::size_t jumps = jumps_.count;
    Path other{trace_.both(guard, trace_.negate(condition)), path_.slots};
    path_.guard = trace_.both(guard, condition);
    attempt(if_true);
    std::swap(path_, other);
    attempt(if_false);
    --open_forks_;
    const Object guard_after =
        jumps_.count == jumps ? guard : trace_.either(other.guard, path_.guard);
    merge_into(path_, other, condition);
    if (path_.is_open()) path_.guard = guard_after;
  }

  void execute_loop(const Statement& loop, const Object& source) {
    const GuardedItems items = guarded_items(trace_, source);
    hold(source);
    const Object guard = path_.guard;
    Jumps outer = std::exchange(jumps_, {});
    for (const GuardedItem& entry : items) {
      if (!path_.is_open()) break;
      const auto take_turn = [&] {
        const Object guard_of_turn = path_.guard;
        const Object has_left = jumps_.out_of_loop.guard;
        spend(size_of(loop.blocks[0]));
        attempt([&] { assign(loop.terms[0], entry.item); });
        execute(loop.blocks[0]);
        join(path_, std::exchange(jumps_.to_next_turn, {}));
        if (path_.is_open() && is_identical(has_left, jumps_.out_of_loop.guard)) {
          path_.guard = guard_of_turn;
        }
      };
      fork(entry.guard, take_turn, [] {});
    }
    const Path broken = std::exchange(jumps_, std::move(outer)).out_of_loop;
    const std::size_t jumps = jumps_.count;
    if (loop.blocks.size() > 1) execute(loop.blocks[1]);
    join(path_, broken);
    if (path_.is_open() && jumps_.count == jumps) path_.guard = guard;
  }

  // The earlier of two paths has the exact guard, which tells them apart.
  void join(Path& later, const Path& earlier) {
    const Object guard = trace_.either(earlier.guard, later.guard);
    merge_into(later, earlier, earlier.guard);
    later.guard = guard;
  }

  void merge_into(Path& path, const Path& other, const Object& is_other) {
    if (!other.is_open()) return;
    if (!path.is_open()) {
      path = other;
      return;
    }
    spend(10 * path.slots.size());
    Slots slots = path.slots;
    for (std::size_t slot = 0; slot < slots.size(); ++slot) {
      const Slot& theirs = other.slots[slot];
      Slot& ours = slots[slot];
      if (is_never(ours.is_assigned)) {
        ours.value = theirs.value;
      } else if (!is_never(theirs.is_assigned) && !is_identical(theirs.value, ours.value)) {
        if (program_.changes_containers) {
          require_one_holder(theirs.value, other.slots);
          require_one_holder(ours.value, path.slots);
        }
        ours.value = merged(trace_, is_other, theirs.value, ours.value);
      }
      ours.is_assigned = trace_.choose(is_other, theirs.is_assigned, ours.is_assigned);
    }
    path.slots = std::move(slots);
  }

  void set_item(const Term& target, Arguments keys, const Object& value) {
    // As an update, load[h] = load[h] + 7 keeps each item apart from the others.
    const Trace::Node* sum = trace_.node_of(value);
    if (has_unknown(keys.back()) && is_sum(sum) &&
        is_identical(sum->operands[0], evaluate(target))) {
      return update(target, keys, sum->head.operators[0], sum->operands[1]);
    }
    change(target, keys.first(keys.size() - 1),
           [&](const Object& holder) { return with_item_set(trace_, holder, keys.back(), value); });
  }

  void update(const Term& target, Operator operation, const Term& value) {
    update(target, keys_of(target), operation, evaluate(value));
  }
  void update(const Term& target, Arguments keys, Operator operation, const Object& value) {
    change(target, keys, [&](const Object& old) { return updated(trace_, old, operation, value); });
  }

  void mutate(const Term& target, Arguments keys, const Mutator& mutator, Arguments arguments) {
    change(target, keys,
           [&](const Object& old) { return mutated(trace_, old, mutator, arguments); });
  }

  void change(const Term& target, Arguments keys, const Change& action) {
    const std::size_t slot = root_of(target).slot;
    path_.slots[slot].value = changed(read(slot), keys, action);
  }

  Object changed(const Object& holder, Arguments keys, const Change& action) {
    require_one_holder(holder, path_.slots);
    if (keys.empty()) return action(holder);
    return with_item_changed(trace_, holder, keys[0], [&](const Object& item) {
      return changed(item, keys.subspan(1), action);
    });
  }

  void require_one_holder(const Object& value, const Slots& slots) const {
    if (!is_list(trace_, value) && !is_set(trace_, value) && !is_a(value, Container::Kind::dict)) {
      return;
    }
    const Container* container = as_container(value);
    std::size_t holders = trace_.may_yield(container) ? 1 : 0;
    const auto search = [&](const Object& within) {
      spend(1 + weight_of(within));
      holders += count_holders(container, within);
    };
    for (const Slot& held : slots) search(held.value);
    for (const Object& held : held_) search(held);
    if (holders > 1) throw untraceable("it changes a list that has two names");
  }

  Trace& trace_;
  bool is_rule_;
  Path path_;
  Jumps jumps_;
  std::vector<Object> held_;  // The statements under way loop over these, or store them.
  std::size_t open_forks_ = 0;
  std::optional<Object> result_;
  Object has_no_result_ = true;
};

}  // namespace

Object trace_program(const Application& application, Trace& trace) {
  return Tracer(application, trace).run();
}

}  // namespace asymdpop::expression
