#pragma once

#include <string>

#include "tools/experiment/results.h"

namespace asymdpop {

// One series at one point. A run without an answer counts as larger than any other, so there are
// figures only if more than half of all instances have an answer.
struct Medians {
  std::size_t answered = 0;
  std::size_t over_budget = 0;
  Figures figures;
};

Medians medians_of(const Results& results, const Point& point, const Series& series);

// A row for each point and series.
std::string medians_csv(const Experiment& experiment, const Results& results);

}  // namespace asymdpop
