#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "common/formats/expression/builtins.h"
#include "common/formats/expression/object.h"
#include "common/formats/expression/operators.h"

namespace asymdpop::expression {

// A run such as a + b - c is one term, so that only brackets make the tree deep.
struct Term {
  enum class Kind {
    constant,
    name,
    chain,        // The `operators` stand between the operands, and apply from the left.
    comparison,   // They stand in the same way, but apply as in a < b < c.
    all,          // a and b and c
    any,          // a or b or c
    conditional,  // The operands are pairs of a condition and its value, then the last value.
    call,
    container,
  };

  Kind kind;
  std::vector<Term> operands;
  std::vector<Operator> operators;
  Object constant;
  std::size_t slot = 0;
  const Builtin* builtin = nullptr;
  Container::Kind container = Container::Kind::list;
};

inline Term constant_term(Object object) {
  return {.kind = Term::Kind::constant, .constant = std::move(object)};
}

Term call_term(const Builtin& builtin, Term argument);
Term binary_term(Operator operation, Term left, Term right);

struct Statement;
using Block = std::vector<Statement>;

struct Statement {
  enum class Kind { assignment, result, branch };

  Kind kind;
  std::vector<Term> terms;    // This holds the value, or a branch's conditions.
  std::vector<Block> blocks;  // There is one for each condition, and one more for `else`.
  std::size_t slot = 0;
};

// A function of some named inputs. It has no loops, and can reach nothing outside itself.
struct Program {
  Block body;
  std::vector<std::string> names;  // A name's position here is its slot.
  // These names are never assigned. They are in order of first mention.
  std::vector<std::string> inputs;
  std::vector<std::size_t> input_slots;  // There is one for each of `inputs`.
};

// Returns the number of terms, which bounds the work of a run on numbers.
std::size_t size_of(const Program& program);

// Runs a program again and again.
class Evaluator {
 public:
  // A run that handles more than `most_steps` items of strings and lists is a `too_large` Error.
  Evaluator(const Program& program, std::size_t most_steps);

  // Takes a value for each input. Throws an Error where Python would raise an exception.
  Object run(std::span<const Object> inputs);

  // Returns how many items of strings and lists the last run handled.
  std::size_t steps() const { return steps_; }

 private:
  std::optional<Object> execute(const Block& block);
  Object evaluate(const Term& term);
  Object evaluate_chain(const Term& term);
  Object evaluate_comparison(const Term& term);
  Object evaluate_logic(const Term& term);
  Object evaluate_conditional(const Term& term);
  Object evaluate_all_operands(const Term& term);
  Object apply(Operator operation, const Object& left, const Object& right);
  void count_steps(const Object& object);

  const Program& program_;
  std::vector<std::optional<Object>> slots_;
  std::size_t most_steps_;
  std::size_t steps_ = 0;
};

}  // namespace asymdpop::expression
