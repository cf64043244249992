#pragma once

#include <vector>

#include "common/formats/xcsp/element.h"
#include "common/formats/xcsp/intension.h"
#include "common/input/reading.h"
#include "common/problem/problem.h"

namespace asymdpop::xcsp {

// Turns the global constraints of one problem into functions. A weightedSum is read as the
// formula that it is, and an allDifferent as one function for each pair.
class GlobalConstraints {
 public:
  // Scopes refer to the variables of `problem`. It and `reading` must outlive this.
  GlobalConstraints(const Problem& problem, Reading& reading)
      : problem_(problem), reading_(reading) {}

  // Adds each function of `constraint`, whose name, owner and scope are in `whole`.
  // Throws an Error if the constraint is of another kind.
  void read(const Element& constraint, Function whole, FunctionAdder& functions);

 private:
  Function difference(const Function& whole, std::vector<expression::Argument> pair, Place place);

  const Problem& problem_;
  Reading& reading_;
  Formula not_equal_{"ne(a, b)", {"a", "b"}};  // It is kept so that pairs share their tables.
};

}  // namespace asymdpop::xcsp
