#pragma once

#include <cstddef>
#include <memory>
#include <variant>
#include <vector>

#include "common/expression/evaluator.h"
#include "common/input/reading.h"

namespace asymdpop::expression {

struct Axis {
  std::size_t index;

  auto operator<=>(const Axis&) const = default;
};

// What an input stands for: a variable of the table, or a fixed value.
using Argument = std::variant<Axis, Value>;

// Returns the arguments of a program whose inputs are just the axes.
std::vector<Argument> each_axis_in_turn(const Axes& axes);

// A program as one constraint uses it.
struct Application {
  const Program& program;
  const std::vector<Argument>& arguments;  // There is one for each of the program's inputs.
  const Axes& axes;
  // A rule costs nothing where it is true, and is forbidden elsewhere. Otherwise the result is the
  // cost.
  bool is_rule = false;
  Place place;
  // A piece of a program that never fails can fail only where another piece forbids.
  bool is_piece = false;
};

// Runs an application at one combination of values after another, starting at the first.
class CellRunner {
 public:
  // The application must outlive it.
  CellRunner(const Application& application, const Limits& limits);

  void move(std::size_t axis, std::size_t position);
  void advance();
  Object run() { return evaluator_.run(); }
  std::optional<Object> try_to_run() { return evaluator_.try_to_run(); }
  std::size_t steps() const { return evaluator_.steps(); }
  // Runs it, and has `reading` pay. Throws a FileError that names the combination if it fails.
  Decimal cost(Reading& reading);
  bool has_met_fraction() const { return has_met_fraction_; }

 private:
  const Application& application_;
  const Axes& axes_;
  Evaluator evaluator_;
  Positions positions_;
  std::vector<std::vector<std::size_t>> inputs_of_axis_;
  bool has_met_fraction_ = false;
};

// One run may hold all that it handles, so its steps also bound its memory.
std::size_t most_steps_of_a_run(const Limits& limits);

// Throws an Error unless the result is a number that a cost can hold.
Decimal cost_of(const Object& result);

// Throws a FileError that names the combination for which the program fails.
std::shared_ptr<const Costs> tabulate(const Application& application, Reading& reading);

}  // namespace asymdpop::expression
