#pragma once

#include <cstddef>
#include <memory>
#include <variant>
#include <vector>

#include "common/formats/expression/program.h"
#include "common/formats/input/reading.h"

namespace asymdpop::expression {

struct Axis {
  std::size_t index;

  auto operator<=>(const Axis&) const = default;
};

// What an input stands for: a variable of the table, or a fixed value.
using Argument = std::variant<Axis, Value>;

// Both take an argument for each of the program's inputs, and throw a FileError at `place` that
// names the combination for which the program fails.

// The program's result is the cost.
std::shared_ptr<const Costs> tabulate_cost(const Program& program,
                                           const std::vector<Argument>& arguments, const Axes& axes,
                                           Reading& reading, Place place);

// A true result costs nothing, and a false one is forbidden.
std::shared_ptr<const Costs> tabulate_condition(const Program& program,
                                                const std::vector<Argument>& arguments,
                                                const Axes& axes, Reading& reading, Place place);

}  // namespace asymdpop::expression
