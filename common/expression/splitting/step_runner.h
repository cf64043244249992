#pragma once

#include <cstddef>
#include <deque>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "common/expression/evaluator.h"
#include "common/expression/splitting/stages.h"

namespace asymdpop::expression {

// The present value of each input of a trace. A step that fails leaves none, which matters only if
// it is read: it may be in the arm of an `if` that is not taken.
using Registers = std::vector<std::optional<Object>>;

// Returns registers with room for the axes and for the results of all stages.
Registers registers_for(const Trace& trace, std::span<const Stage> stages);

// Returns bytes that are equal only if those inputs have the same values.
std::string fingerprint_of(const Trace& trace, const Registers& registers, const Inputs& inputs);

class StepRunner {
 public:
  // Both must outlive it.
  StepRunner(const Trace& trace, const Step& step);
  StepRunner(const StepRunner&) = delete;

  const Step& step() const { return step_; }
  // Returns nothing if the step fails.
  std::optional<Object> run(const Registers& registers);

 private:
  Reading& reading_;
  const Step& step_;
  Program program_;
  Evaluator evaluator_;
  std::size_t size_;
};

}  // namespace asymdpop::expression
