#pragma once

#include <cstddef>
#include <filesystem>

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

// How the runs of a whole experiment ended.
struct RunCounts {
  std::size_t runs = 0;
  std::size_t answered = 0;
  std::size_t over_budget = 0;

  std::size_t refused() const { return runs - answered - over_budget; }
};

RunCounts count_runs(const Experiment& experiment, const Results& results);

// Writes a CSV with a row for each point and series beside `results`, and returns its path.
std::filesystem::path write_medians(const Experiment& experiment, const Results& results);

}  // namespace asymdpop
