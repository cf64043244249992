#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "common/expression/splitting/trace.h"

namespace asymdpop::expression {

// A formula as a sum of small tables, in exact decimals.
struct LinearSum {
  struct Addend {
    Inputs inputs;
    std::vector<double> values;  // The program computes these, before any factor.
    std::vector<Cost> units;
  };

  std::vector<Addend> addends;
  int decimals = 0;
  // What the program computes is off by at most so many units of the last place.
  double error = 0;
};

// Returns the sum of the formulas, each times its factor, unless that has a large or infinite term.
std::optional<LinearSum> linear_sum(Trace& trace, std::vector<std::pair<Object, double>> formulas,
                                    Place place);

// If the node only multiplies one operand by a number, this returns the two.
std::optional<std::pair<Object, double>> as_multiple(const Trace::Node* node);

}  // namespace asymdpop::expression
