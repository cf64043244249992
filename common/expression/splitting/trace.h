#pragma once

#include <cstddef>
#include <deque>
#include <functional>
#include <optional>
#include <string>
#include <unordered_map>
#include <utility>
#include <vector>

#include "common/expression/program.h"
#include "common/expression/splitting/range.h"
#include "common/input/reading.h"

namespace asymdpop::expression {

// Positions among a trace's inputs, in rising order.
using Inputs = std::vector<std::size_t>;

// All that a program computes from its variables, with its loops unrolled and its names resolved.
// A formula is an Object in which an unknown stands for one of the nodes here. Equal computations
// are one node, so a total that is written twice is still carried once.
//
// Invariants:
// (1) A node never changes, and its operands have lower numbers than it has.
// (2) A formula is lazy as Python is: a choice, `and` and `or` compute only the operands that
// count. (3) Each operation of the program leaves a Demand, even if its value is never used. If all
//     demands are met, the program fails for no combination, and nor does the formula of its
//     result.
class Trace {
 public:
  struct Node {
    // It has no operands of its own. That of an input is a name, with the input as its slot.
    Term head;
    std::vector<Object> operands;
    bool is_wide = false;  // It has too many variables to be one term of a sum.
    Inputs inputs;         // A wide node does not list them.
    std::size_t height = 0;
    mutable std::optional<Range> range;  // `range_of` keeps it here.
  };

  // The program runs this operation wherever all the conditions are true, so it must not fail
  // there.
  struct Demand {
    Object formula;
    std::vector<Object> conditions;
  };

  // The first inputs are the axes. Both must outlive it, and `reading` pays for its work.
  // If it keeps scopes, a term has the variables that its text has, whatever its weights are.
  Trace(const Axes& axes, Reading& reading, bool keeps_scopes = false);

  const Axes& axes() const { return axes_; }
  bool keeps_scopes() const { return keeps_scopes_; }
  Axes axes_at(const Inputs& inputs) const;
  Reading& reading() const { return reading_; }

  Object input(std::size_t position) {
    return make({.kind = Term::Kind::name, .slot = position}, {});
  }
  // An operation that is made is demanded under the present conditions, unless one is false.
  Object make(Term head, std::vector<Object> operands);

  void set_conditions(std::vector<Object> conditions) { conditions_ = std::move(conditions); }
  // Traces `work` under one more condition. If it fails whatever the variables are, this demands
  // that the program never gets there, and returns false.
  bool where(const Object& condition, const std::function<void()>& work);
  void demand_never();
  std::vector<Demand> take_demands() { return std::exchange(demands_, {}); }

  // Each of these returns a plain value where its arguments decide one. What fails is no value.
  Object apply(Operator operation, const Object& left, const Object& right);
  Object call(const Builtin& builtin, std::vector<Object> arguments);
  Object choose(const Object& condition, const Object& if_true, const Object& if_false);
  // These two are right only as conditions: their values may not be those of `and` and `or`.
  Object both(const Object& a, const Object& b) { return connect(Term::Kind::all, a, b); }
  Object either(const Object& a, const Object& b) { return connect(Term::Kind::any, a, b); }
  Object negate(const Object& condition) { return call(kNot, {condition}); }

  // Returns null unless the formula is an unknown.
  const Node* node_of(const Object& formula) const;
  bool is_wide(const Object& formula) const;
  // Tells whether some unknown may turn out to be this very container, or to hold it.
  bool may_yield(const Container* container) const { return yielded_.contains(container); }
  void note_yielded(const Object& operand, bool is_itself_yielded = true);
  // Unless the program can tell, sets with the same items are one running total.
  bool sees_order_of_sets() const { return sees_order_of_sets_; }
  // Returns the numbers of all the nodes that the formula depends on.
  std::vector<std::size_t> nodes_under(const Object& formula) const;
  const Node& node(std::size_t number) const { return nodes_[number]; }
  Inputs inputs_of(const Object& formula) const;

  // Returns a program that computes the formula from `inputs`, which must include its own.
  Program program_of(const Object& formula, const Inputs& inputs) const;

 private:
  Object connect(Term::Kind kind, const Object& left, const Object& right);
  void measure(Node& node) const;
  Term term_for(const Object& formula, const Inputs& inputs, std::size_t depth,
                std::size_t& room) const;

  const Axes& axes_;
  Reading& reading_;
  bool keeps_scopes_;
  std::deque<Node> nodes_;
  std::vector<Object> conditions_;
  std::vector<Demand> demands_;
  bool sees_order_of_sets_ = false;
  std::unordered_map<std::string, Object> by_fingerprint_;
  std::unordered_map<const Container*, Object> yielded_;
};

// Appends the numbers of the unknowns that the formula is or holds.
void list_unknowns(const Object& formula, std::vector<std::size_t>& numbers);

// Each accepts null.
bool is_operation(const Trace::Node* node, Operator operation);
bool is_call(const Trace::Node* node, Role role);
bool is_sum(const Trace::Node* node);
bool is_logic(const Trace::Node* node);
bool is_choice(const Trace::Node* node);
bool is_set_operation(const Trace::Node* node);

// Appends bytes that are equal only for objects that no program could tell apart. A large container
// is known by its address, so it must be kept for as long as its fingerprint is.
void append_fingerprint(const Object& object, std::string& bytes, bool with_order_of_sets = true);
bool is_identical(const Object& left, const Object& right);

// Returns what `make_container` would make the container from.
std::vector<Object> contents_of(const Container& container);

}  // namespace asymdpop::expression
