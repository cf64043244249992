#include "common/expression/splitting/registers.h"

#include <algorithm>

#include "common/base/text.h"
#include "common/expression/splitting/traced_lists.h"

namespace asymdpop::expression {

Registers::Registers(const Trace& given, std::span<const Stage> stages)
    : trace(given), positions(trace.axes().size()) {
  std::size_t last = positions.size();
  for (const Stage& stage : stages) {
    for (const Step& step : stage.steps) last = std::max(last, step.result.value_or(0) + 1);
  }
  values.resize(last + 1);
}

std::size_t Registers::cells_of(const Inputs& axes) const {
  const Axes variables = trace.axes_at(axes);
  if (trace.reading().has_room_for(variables))
    return static_cast<std::size_t>(count_cells(variables));
  throw untraceable("one of its operations needs many variables at once");
}

void Registers::move_to(const Inputs& axes, std::size_t cell) {
  for (auto axis = axes.rbegin(); axis != axes.rend(); ++axis) {
    const Domain& domain = *trace.axes()[*axis]->domain;
    values[*axis] = to_object(domain[positions[*axis] = cell % domain.size()]);
    cell /= domain.size();
  }
}

const std::optional<Object>& Registers::run(StepCode& code) {
  const Step& step = code.step;
  for (std::size_t at = 0; at < step.inputs.size(); ++at) {
    const std::optional<Object>& input = values[step.inputs[at]];
    code.evaluator.set_input(at, input ? &*input : nullptr);
  }
  std::optional<Object>& value = values[step.result.value_or(values.size() - 1)];
  value = code.evaluator.try_to_run();
  trace.reading().spend_steps(code.size + code.evaluator.steps());
  if (value && step.ceiling && is_number(*value) && less(*step.ceiling, *value, true))
    value = *step.ceiling;
  return value;
}

std::string Registers::fingerprint_of(const Inputs& inputs) const {
  std::string bytes;
  for (const std::size_t input : inputs) {
    if (values[input]) append_fingerprint(*values[input], bytes, trace.sees_order_of_sets());
    bytes += '\xff';
  }
  trace.reading().spend_steps(10 + bytes.size());
  return bytes;
}

Error too_many_totals(std::size_t count) {
  return too_large(
      "its sum has too many distinct totals, {} or more on the way; round the weights to coarser "
      "steps, such as whole units or tens",
      format_count(static_cast<double>(count)));
}

}  // namespace asymdpop::expression
