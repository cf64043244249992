#pragma once

#include <filesystem>
#include <optional>

#include "tools/experiment/results.h"

namespace asymdpop {

// Writes a gnuplot script of one metric's medians beside `results`, draws it as SVG, and returns
// the picture's path. Returns nothing if gnuplot is not installed, and throws an Error if it fails.
std::optional<std::filesystem::path> draw_plot(const Experiment& experiment, const Results& results,
                                               Metric metric);

}  // namespace asymdpop
