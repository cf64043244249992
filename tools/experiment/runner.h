#pragma once

#include <functional>

#include "tools/experiment/results.h"

namespace asymdpop {

struct RunnerOptions {
  RunBudget budget;
  unsigned jobs = 1;
  // Once a series has no median at a point of a sweep, its runs there and beyond are skipped.
  bool skips_hopeless = false;
  std::function<void(double)> on_progress;  // One thread at a time calls it.
};

// Adds the runs that `results` lacks. Throws an Error if two series disagree on an optimum.
void run_missing(const Experiment& experiment, const RunnerOptions& options, Results& results);

}  // namespace asymdpop
