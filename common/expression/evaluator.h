#pragma once

#include <cstddef>
#include <memory>
#include <optional>

#include "common/expression/program.h"

namespace asymdpop::expression {

// Runs a program on values, again and again.
class Evaluator {
 public:
  // A run whose loops, strings and lists take more than `most_steps` is a `too_large` Error.
  Evaluator(const Program& program, std::size_t most_steps);
  ~Evaluator();

  // An input keeps its value from run to run. To read one that is null is an Error.
  void set_input(std::size_t input, const Object* value);
  // Where Python would raise an exception, the first throws an Error and the second gives nothing.
  Object run();
  std::optional<Object> try_to_run();

  // Returns the steps of the last run, beyond one for each term of the program.
  std::size_t steps() const;

 private:
  struct Machine;
  std::unique_ptr<Machine> machine_;
};

}  // namespace asymdpop::expression
