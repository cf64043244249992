#include "common/expression/splitting/step_runner.h"

#include <algorithm>

#include "common/expression/tabulate.h"

namespace asymdpop::expression {

Registers registers_for(const Trace& trace, std::span<const Stage> stages) {
  std::size_t count = trace.axes().size();
  for (const Stage& stage : stages) {
    for (const Step& step : stage.steps) count = std::max(count, step.result.value_or(0) + 1);
  }
  return Registers(count);
}

std::string fingerprint_of(const Trace& trace, const Registers& registers, const Inputs& inputs) {
  std::string bytes;
  for (const std::size_t input : inputs) {
    if (registers[input]) append_fingerprint(*registers[input], bytes);
    bytes += '\xff';
  }
  trace.reading().spend_steps(10 + bytes.size());
  return bytes;
}

StepRunner::StepRunner(const Trace& trace, const Step& step)
    : reading_(trace.reading()),
      step_(step),
      program_(trace.program_of(step.formula, step.inputs)),
      evaluator_(program_, most_steps_of_a_run(reading_.limits())),
      size_(size_of(program_.body)) {}

std::optional<Object> StepRunner::run(const Registers& registers) {
  for (std::size_t at = 0; at < step_.inputs.size(); ++at) {
    evaluator_.set_input(at, registers[step_.inputs[at]]);
  }
  std::optional<Object> result = evaluator_.try_to_run();
  reading_.spend_steps(size_ + evaluator_.steps());
  const auto& ceiling = step_.ceiling;
  return result && ceiling && is_number(*result) && less(*ceiling, *result, true) ? *ceiling
                                                                                  : result;
}

}  // namespace asymdpop::expression
