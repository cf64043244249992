#include "common/expression/splitting/program_tracer.h"

#include <algorithm>
#include <utility>

#include "common/expression/splitting/changes.h"
#include "common/expression/splitting/folds.h"
#include "common/expression/splitting/term_tracer.h"

// An `if` on a variable runs both arms, each on its own copy of the names, and then merges the two.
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
constexpr Builtin kCostCheck{"cost", 2, 2, checked_cost};

class ProgramTracer {
 public:
  ProgramTracer(const Application& application, Trace& trace)
      : trace_(trace),
        program_(application.program),
        is_rule_(application.is_rule),
        path_{true, Slots(program_.names.size())} {
    for (std::size_t input = 0; input < application.arguments.size(); ++input) {
      const Argument& argument = application.arguments[input];
      const auto* axis = std::get_if<Axis>(&argument);
      path_.slots[program_.input_slots[input]] = {
          axis != nullptr ? trace.input(axis->index) : to_object(std::get<Value>(argument)), true};
    }
  }

  Object run() && {
    execute(program_.body);
    attempt([this] { trace_.demand_never(); });  // No path may end without `return`.
    trace_.set_conditions({false});
    return result_.value_or(kZero);
  }

 private:
  // The values of the names, for the assignments that come this way. Those that have returned may
  // be counted in the guard or not, as nothing that they compute later is used.
  struct Path {
    Object guard = false;
    Slots slots;

    bool is_open() const { return is_unknown(guard) || is_true(guard); }
  };

  // The paths that have left the present turn of a loop early.
  struct Jumps {
    Path out_of_loop;
    Path to_next_turn;
    std::size_t count = 0;
  };

  // Traces `work` on the present path, which ends there if that fails.
  void attempt(const std::function<void()>& work) {
    if (!path_.is_open()) return;
    trace_.set_conditions({has_no_result_});
    if (!trace_.where(Object(path_.guard), work)) path_.guard = false;
  }

  void execute(const Block& block) {
    for (const Statement& statement : block) attempt([&] { execute(statement); });
  }

  void execute(const Statement& statement) {
    const std::vector<Term>& terms = statement.terms;
    switch (statement.kind) {
      case Statement::Kind::assignment: {
        const Object value = terms_.evaluate(terms[0]);
        for (const Term& target : std::span(terms).subspan(1)) assign(target, value);
        return;
      }
      case Statement::Kind::update:
        return update(terms[1], statement.operation, terms_.evaluate(terms[0]));
      case Statement::Kind::change: {
        std::vector<Object> arguments;
        for (const Term& term : std::span(terms).subspan(1)) {
          arguments.push_back(terms_.evaluate(term));
        }
        return change(terms[0], keys_of(terms[0]), [&](const Object& holder) {
          require_apart(holder, arguments);
          return mutated(trace_, holder, *statement.mutator, arguments);
        });
      }
      case Statement::Kind::result:
        return give_result(terms_.evaluate(terms[0]));
      case Statement::Kind::branch:
        return execute_branch(statement, 0);
      case Statement::Kind::loop:
        return execute_loop(statement);
      case Statement::Kind::leave_loop:
      case Statement::Kind::next_turn:
        ++jumps_.count;
        join(statement.kind == Statement::Kind::leave_loop ? jumps_.out_of_loop
                                                           : jumps_.to_next_turn,
             path_);
        path_.guard = false;
    }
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

  void execute_branch(const Statement& branch, std::size_t arm) {
    if (arm == branch.terms.size()) {
      return arm < branch.blocks.size() ? execute(branch.blocks[arm]) : void();
    }
    if (arm == kMostNesting) throw untraceable("an 'if' has too many arms");
    fork(
        terms_.condition(branch.terms[arm]), [&] { execute(branch.blocks[arm]); },
        [&] { execute_branch(branch, arm + 1); });
  }

  void fork(const Object& condition, const std::function<void()>& if_true,
            const std::function<void()>& if_false) {
    if (!is_unknown(condition)) return attempt(is_true(condition) ? if_true : if_false);
    trace_.reading().spend_steps(10 * path_.slots.size());
    const Object guard = path_.guard;
    const std::size_t jumps = jumps_.count;
    Path other{trace_.both(guard, trace_.negate(condition)), path_.slots};
    path_.guard = trace_.both(guard, condition);
    attempt(if_true);
    std::swap(path_, other);
    attempt(if_false);
    const Object guard_after =
        jumps_.count == jumps ? guard : trace_.either(other.guard, path_.guard);
    merge_into(path_, other, condition);
    if (path_.is_open()) path_.guard = guard_after;
  }

  void execute_loop(const Statement& loop) {
    const Object source = terms_.evaluate(loop.terms[1]);
    const GuardedItems items = guarded_items(trace_, source);
    loop_sources_.push_back(source);
    const Object guard = path_.guard;
    Jumps outer = std::exchange(jumps_, {});
    for (const GuardedItem& entry : items) {
      if (!path_.is_open()) break;
      const auto take_turn = [&] {
        const Object guard_of_turn = path_.guard;
        const Object has_left = jumps_.out_of_loop.guard;
        terms_.bind(loop.terms[0], entry.item);
        execute(loop.blocks[0]);
        join(path_, std::exchange(jumps_.to_next_turn, {}));
        if (path_.is_open() && is_identical(has_left, jumps_.out_of_loop.guard)) {
          path_.guard = guard_of_turn;
        }
      };
      fork(entry.guard, take_turn, [] {});
    }
    loop_sources_.pop_back();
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
    trace_.reading().spend_steps(10 * path.slots.size());
    Slots slots = path.slots;
    for (std::size_t slot = 0; slot < slots.size(); ++slot) {
      const Slot& theirs = other.slots[slot];
      Slot& ours = slots[slot];
      if (is_identical(ours.is_assigned, false)) {
        ours.value = theirs.value;
      } else if (!is_identical(theirs.is_assigned, false) &&
                 !is_identical(theirs.value, ours.value)) {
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

  std::vector<Object> keys_of(const Term& target) {
    std::vector<Object> keys;
    for (std::size_t at = 1; at < target.operands.size(); ++at) {
      keys.push_back(terms_.evaluate(target.operands[at]));
    }
    return keys;
  }

  void assign(const Term& target, const Object& value) {
    if (target.kind != Term::Kind::chain) return terms_.bind(target, value);
    std::vector<Object> keys = keys_of(target);
    // As an update, load[h] = load[h] + 7 keeps each item apart from the others.
    const Trace::Node* sum = trace_.node_of(value);
    if (has_unknown(keys.back()) && is_sum(sum) &&
        is_identical(sum->operands[0], terms_.evaluate(target))) {
      return update(target, sum->head.operators[0], sum->operands[1]);
    }
    const Object key = keys.back();
    keys.pop_back();
    change(target, keys, [&](const Object& holder) {
      require_apart(holder, {&value, 1});
      return with_item_set(trace_, holder, key, value);
    });
  }

  void update(const Term& target, Operator operation, const Object& value) {
    change(target, keys_of(target),
           [&](const Object& before) { return updated(trace_, before, operation, value); });
  }

  void change(const Term& target, std::span<const Object> keys,
              const std::function<Object(const Object&)>& action) {
    const Term& name = target.kind == Term::Kind::name ? target : target.operands[0];
    path_.slots[name.slot].value = changed(terms_.evaluate(name), keys, action);
  }

  Object changed(const Object& holder, std::span<const Object> keys,
                 const std::function<Object(const Object&)>& action) {
    require_one_holder(holder, path_.slots);
    if (keys.empty()) return action(holder);
    return with_item_changed(trace_, holder, keys[0], [&](const Object& item) {
      return changed(item, keys.subspan(1), action);
    });
  }

  // A change is traced on a copy, which another name of the original would not see.
  void require_one_holder(const Object& value, const Slots& slots) const {
    if (!is_list(trace_, value) && !is_set(trace_, value) &&
        !is_plain(value, Container::Kind::dict)) {
      return;
    }
    const Container* container = as_container(value);
    std::size_t holders = trace_.may_yield(container) ? 1 : 0;
    const auto search = [&](const Object& within) {
      trace_.reading().spend_steps(1 + weight_of(within));
      holders += count_holders(container, within);
    };
    for (const Slot& held : slots) search(held.value);
    std::ranges::for_each(loop_sources_, search);
    if (holders > 1) throw untraceable("it changes a list that has two names");
  }

  static void require_apart(const Object& holder, std::span<const Object> arguments) {
    for (const Object& argument : arguments) {
      if (count_holders(as_container(holder), argument) > 0)
        throw untraceable("it puts a list into itself");
    }
  }

  Trace& trace_;
  const Program& program_;
  bool is_rule_;
  Path path_;
  TermTracer terms_{trace_, program_, path_.slots};
  Jumps jumps_;
  std::vector<Object> loop_sources_;
  std::optional<Object> result_;
  Object has_no_result_ = true;
};

}  // namespace

Object trace_program(const Application& application, Trace& trace) {
  return ProgramTracer(application, trace).run();
}

}  // namespace asymdpop::expression
