#pragma once

#include <cstddef>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "common/expression/splitting/split.h"
#include "common/formats/xcsp/element.h"

// The constraints that are given by a formula instead of tuples.
namespace asymdpop::xcsp {

// A predicate or function, or the formula of a global constraint.
class Formula {
 public:
  // Reads a <predicate> or <function>.
  explicit Formula(const Element& definition);

  // Reads a predicate in functional notation.
  Formula(std::string_view condition, const std::vector<std::string>& parameters);

  // Takes an argument for each parameter. Calls on the same domains share their tables.
  const Parts& tabulate(const std::vector<expression::Argument>& arguments, const Axes& axes,
                        Reading& reading, Place place);

 private:
  using ArgumentsAndDomains =
      std::pair<std::vector<expression::Argument>, std::vector<const Domain*>>;

  void bind(const std::vector<std::string>& parameters);

  expression::Program program_;
  bool is_condition_ = true;
  std::size_t parameter_count_ = 0;
  std::vector<std::size_t> parameter_of_input_;
  std::map<ArgumentsAndDomains, Parts> parts_;
};

// Returns the variables and numbers in a constraint's <parameters>, or its scope if it has none.
std::vector<expression::Argument> read_arguments(const Element& constraint, const Axes& axes);

}  // namespace asymdpop::xcsp
