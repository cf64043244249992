#include "common/formats/expression/tabulate.h"

#include <algorithm>

#include "common/formats/input/table_builder.h"

namespace asymdpop::expression {
namespace {

// The inputs of a program for one cell after another.
class Inputs {
 public:
  Inputs(const std::vector<Argument>& arguments, const Axes& axes)
      : axes_(axes),
        positions_(axes.size()),
        inputs_of_axis_(axes.size()),
        values_(arguments.size()) {
    for (std::size_t input = 0; input < arguments.size(); ++input) {
      if (const auto* axis = std::get_if<Axis>(&arguments[input])) {
        inputs_of_axis_[axis->index].push_back(input);
      } else {
        values_[input] = to_object(std::get<Value>(arguments[input]));
      }
    }
    for (std::size_t axis = 0; axis < axes.size(); ++axis) move(axis, 0);
  }

  const std::vector<Object>& values() const { return values_; }

  void advance() {
    for (std::size_t axis = axes_.size(); axis-- > 0;) {
      move(axis, (positions_[axis] + 1) % axes_[axis]->domain->size());
      if (positions_[axis] != 0) return;
    }
  }

 private:
  void move(std::size_t axis, std::size_t position) {
    positions_[axis] = position;
    for (const std::size_t input : inputs_of_axis_[axis]) {
      values_[input] = to_object((*axes_[axis]->domain)[position]);
    }
  }

  const Axes& axes_;
  std::vector<std::size_t> positions_;
  std::vector<std::vector<std::size_t>> inputs_of_axis_;  // These inputs stand for each axis.
  std::vector<Object> values_;
};

Decimal cost_of(const Object& result) {
  if (!is_number(result)) {
    throw bad_input("the result is {}; make it a number", describe(result));
  }
  return is_whole(result) ? to_decimal(to_whole(result)) : to_decimal(to_real(result));
}

template <typename ToCost>
std::shared_ptr<const Costs> tabulate(const Program& program,
                                      const std::vector<Argument>& arguments, const Axes& axes,
                                      Reading& reading, Place place, const ToCost& to_cost) {
  TableBuilder table(axes, reading);
  reading.spend_steps(table.size() * size_of(program));
  // One run may hold all that it handles, so its steps also bound its memory.
  Evaluator evaluator(program, std::min(reading.limits().steps, 10 * kMostWeight));
  Inputs inputs(arguments, axes);
  for (std::size_t cell = 0; cell < table.size(); ++cell, inputs.advance()) {
    try {
      table.set(cell, to_cost(evaluator.run(inputs.values())));
    } catch (const FileError&) {
      throw;
    } catch (const Error& error) {
      const FileError placed = place.locate(error);
      throw axes.empty() ? placed : placed.about("with " + describe_cell(axes, cell));
    }
    reading.spend_steps(evaluator.steps());
    reading.advance_in_part(cell, table.size());
  }
  return table.finish();
}

}  // namespace

std::shared_ptr<const Costs> tabulate_cost(const Program& program,
                                           const std::vector<Argument>& arguments, const Axes& axes,
                                           Reading& reading, Place place) {
  return tabulate(program, arguments, axes, reading, place,
                  [&](const Object& result) { return reading.cost(cost_of(result), place); });
}

std::shared_ptr<const Costs> tabulate_condition(const Program& program,
                                                const std::vector<Argument>& arguments,
                                                const Axes& axes, Reading& reading, Place place) {
  return tabulate(program, arguments, axes, reading, place,
                  [](const Object& result) { return Decimal{is_true(result) ? 0 : kForbidden}; });
}

}  // namespace asymdpop::expression
