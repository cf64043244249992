#include "common/expression/tabulate.h"

#include <algorithm>
#include <cmath>

#include "common/input/table_builder.h"

namespace asymdpop::expression {

std::vector<Argument> each_axis_in_turn(const Axes& axes) {
  std::vector<Argument> arguments;
  for (std::size_t axis = 0; axis < axes.size(); ++axis) arguments.emplace_back(Axis{axis});
  return arguments;
}

CellRunner::CellRunner(const Application& application, const Limits& limits)
    : application_(application),
      axes_(application.axes),
      evaluator_(application.program, most_steps_of_a_run(limits)),
      positions_(axes_.size()),
      inputs_of_axis_(axes_.size()) {
  for (std::size_t input = 0; input < application.arguments.size(); ++input) {
    if (const auto* axis = std::get_if<Axis>(&application.arguments[input])) {
      inputs_of_axis_[axis->index].push_back(input);
    } else {
      const Object value = to_object(std::get<Value>(application.arguments[input]));
      evaluator_.set_input(input, &value);
    }
  }
  for (std::size_t axis = 0; axis < axes_.size(); ++axis) move(axis, 0);
}

void CellRunner::move(std::size_t axis, std::size_t position) {
  positions_[axis] = position;
  const Object value = to_object((*axes_[axis]->domain)[position]);
  for (const std::size_t input : inputs_of_axis_[axis]) evaluator_.set_input(input, &value);
}

void CellRunner::advance() {
  for (std::size_t axis = axes_.size(); axis-- > 0;) {
    const std::size_t next = positions_[axis] + 1;
    move(axis, next == axes_[axis]->domain->size() ? 0 : next);
    if (positions_[axis] != 0) return;
  }
}

Decimal CellRunner::cost(Reading& reading) {
  static const Object kNoNumber = make_text("");
  Decimal cost{kForbidden};
  try {
    const Object result =
        application_.is_piece ? evaluator_.try_to_run().value_or(kNoNumber) : run();
    if (application_.is_rule) {
      if (is_true(result)) cost = {};
    } else if (is_whole(result)) {
      cost = to_decimal(to_whole(result));
    } else if (!application_.is_piece || is_number(result)) {
      cost = reading.cost(cost_of(result), application_.place);
      has_met_fraction_ = has_met_fraction_ || std::isnormal(to_real(result));
    }
  } catch (const FileError&) {
    throw;
  } catch (const Error& error) {
    const FileError placed = application_.place.locate(error);
    throw axes_.empty() ? placed : placed.about("with " + describe_cell(axes_, positions_));
  }
  reading.spend_steps(steps());
  return cost;
}

std::size_t most_steps_of_a_run(const Limits& limits) {
  return std::min(limits.steps, 10 * kMostWeight);
}

Decimal cost_of(const Object& result) {
  if (!is_number(result)) throw bad_input("the result is {}; make it a number", describe(result));
  return is_whole(result) ? to_decimal(to_whole(result)) : to_decimal(to_real(result));
}

std::shared_ptr<const Costs> tabulate(const Application& application, Reading& reading) {
  const Axes& axes = application.axes;
  TableBuilder table(axes, reading);
  reading.spend_steps(table.size() * size_of(application.program.body));
  CellRunner runner(application, reading.limits());
  for (std::size_t cell = 0; cell < table.size(); ++cell, runner.advance()) {
    table.set(cell, runner.cost(reading));
    reading.advance_in_part(cell, table.size());
  }
  std::shared_ptr<const Costs> costs = table.finish();
  // What looks like noise is none if it is all that the table has.
  const auto is_blank = [](Cost cost) { return cost == 0 || cost == kForbidden; };
  if (runner.has_met_fraction() && std::ranges::all_of(costs->units, is_blank)) {
    reading.warn_of_rounding(application.place);
  }
  return costs;
}

}  // namespace asymdpop::expression
