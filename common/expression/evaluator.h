#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "common/expression/program.h"

namespace asymdpop::expression {

// Runs a program again and again.
class Evaluator {
 public:
  // A run whose loops, strings and lists take more than `most_steps` is a `too_large` Error.
  Evaluator(const Program& program, std::size_t most_steps);

  // An input keeps its value from run to run. To read one that has none is an Error.
  void set_input(std::size_t input, std::optional<Object> value) {
    slots_[program_.input_slots[input]] = std::move(value);
  }
  // Throws an Error where Python would raise an exception.
  Object run();
  // Returns nothing where Python would raise an exception.
  std::optional<Object> try_to_run();

  // Returns the steps of the last run, beyond one for each term of the program.
  std::size_t steps() const { return steps_; }

 private:
  enum class Flow { onwards, leaves_loop, skips_turn, returns };

  Flow execute(const Block& block);
  Flow execute(const Statement& statement);
  Flow execute_loop(const Statement& loop);
  void update(const Statement& statement);
  void assign(const Term& target, Object value);
  // Changes the container that `keys` lead to from the name in `target`.
  void change(const Term& target, std::span<const Object> keys,
              const std::function<void(Container&)>& action);
  std::vector<Object> keys_of(const Term& target);

  Object evaluate(const Term& term);
  // Returns a name's or a constant's own object, and puts any other in `spare`.
  const Object& refer(const Term& term, Object& spare);
  Object& value_of(std::size_t slot);
  Object evaluate_chain(const Term& term);
  Object evaluate_comparison(const Term& term);
  Object evaluate_logic(const Term& term);
  Object evaluate_conditional(const Term& term);
  Object evaluate_call(const Term& term);
  Object evaluate_generator_call(const Term& call);
  void push_operands(const Term& term);
  // Passes on the items of a comprehension's clause, until `take` returns false. Returns that too.
  template <typename Take>
  bool generate(const Term& clause, const Take& take);
  Object apply(Operator operation, const Object& left, const Object& right);
  void count_steps(const Object& object);
  void count_steps(std::size_t steps);

  const Program& program_;
  std::vector<std::optional<Object>> slots_;
  std::vector<std::size_t> assigned_slots_;
  std::vector<Object> stack_;  // This has the operands of the calls that are under way.
  Object result_;
  std::size_t most_steps_;
  std::size_t steps_ = 0;
};

}  // namespace asymdpop::expression
