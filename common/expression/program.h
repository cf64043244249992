#pragma once

#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "common/expression/builtins.h"
#include "common/expression/object.h"
#include "common/expression/operators.h"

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
    spread,  // *a, among the items of a call, a container or a target.
    // A comprehension has one clause. A loop has a target, what it runs over, and the next clause;
    // a filter has a condition and the next clause; and the last is an item, or a key and a value.
    comprehension,
    loop,
    filter,
    item,
  };

  Kind kind;
  std::vector<Term> operands;
  std::vector<Operator> operators;
  Object constant;
  std::size_t slot = 0;
  const Builtin* builtin = nullptr;
  Container::Kind container = Container::Kind::list;
  bool is_generator = false;  // A function that needs only its first items gets only those.
};

inline Term constant_term(Object object) {
  return {.kind = Term::Kind::constant, .constant = std::move(object)};
}

// A list in braces would copy the operands.
Term term_of(Term head, auto... operands) {
  (head.operands.push_back(std::move(operands)), ...);
  return head;
}
inline Term call_term(const Builtin& builtin, Term argument) {
  return term_of({.kind = Term::Kind::call, .builtin = &builtin}, std::move(argument));
}
inline Term binary_term(Operator operation, Term left, Term right) {
  return term_of({.kind = Term::Kind::chain, .operators = {operation}}, std::move(left),
                 std::move(right));
}

// Returns the name that a target such as a[i][j] starts with.
inline const Term& root_of(const Term& target) {
  return target.kind == Term::Kind::name ? target : target.operands[0];
}

struct Statement;
using Block = std::vector<Statement>;

// A target is a name, a name with subscripts, or a container of targets.
struct Statement {
  enum class Kind {
    assignment,  // The terms are the value, and then the targets.
    update,      // They are the value and the target of `operation`, as in a += b.
    change,      // They are the object of `mutator`, and then its arguments.
    result,
    branch,  // The terms are conditions. There is a block for each, and perhaps one for `else`.
    loop,  // The terms are a target and what it runs over. The blocks are the body and any `else`.
    leave_loop,
    next_turn,
  };

  Kind kind;
  std::vector<Term> terms;
  std::vector<Block> blocks;
  Operator operation = Operator::add;
  const Mutator* mutator = nullptr;
};

// A function of some named inputs. It can reach nothing outside itself, and loops only over lists.
struct Program {
  bool changes_containers = false;
  Block body;
  std::vector<std::string> names;  // A name's position here is its slot.
  // These names are never assigned. They are in order of first mention.
  std::vector<std::string> inputs;
  std::vector<std::size_t> input_slots;  // There is one for each of `inputs`, and they rise.
};

// Each returns the number of terms, which bounds the work of going through them once on numbers.
std::size_t size_of(const Term& term);
std::size_t size_of(const Block& block);

// Returns a value for each of the targets that `pattern` holds. Throws an Error unless they fit.
std::vector<Object> unpack(const Term& pattern, std::vector<Object> items);

}  // namespace asymdpop::expression
