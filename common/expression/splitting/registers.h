#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "common/expression/splitting/stages.h"
#include "common/expression/tabulate.h"

namespace asymdpop::expression {

inline constexpr std::size_t kMostTotals = 200'000;  // No stage is followed with more.
Error too_many_totals(std::size_t count);

// A step that is ready to be run.
struct StepCode {
  StepCode(const Trace& trace, const Step& given)
      : step(given),
        program(trace.program_of(step.formula, step.inputs)),
        size(size_of(program.body)),
        evaluator(program, most_steps_of_a_run(trace.reading().limits())) {}

  const Step& step;
  Program program;
  std::size_t size;
  Evaluator evaluator;
};

// The present value of each input of a trace. A step that fails leaves none, which matters only if
// it is read: it may be in the arm of an `if` that is not taken.
struct Registers {
  Registers(const Trace& given, std::span<const Stage> stages);

  // Throws an Error if one table cannot hold the combinations of these axes.
  std::size_t cells_of(const Inputs& axes) const;
  void move_to(const Inputs& axes, std::size_t cell);
  // Returns the step's value, which is also kept if it is a result.
  const std::optional<Object>& run(StepCode& code);
  // Returns bytes that are equal only if those inputs have the same values.
  std::string fingerprint_of(const Inputs& inputs) const;

  const Trace& trace;
  Positions positions;
  std::vector<std::optional<Object>> values;  // The last is for the steps without a result.
};

}  // namespace asymdpop::expression
