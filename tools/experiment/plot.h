#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "tools/experiment/results.h"

namespace asymdpop {

// A gnuplot script, with its data, that prints one metric's medians as SVG.
std::string plot_script(const Experiment& experiment, const Results& results, Metric metric);

// What the script prints; nothing if gnuplot is not installed. Throws an Error if it fails.
std::optional<std::string> run_gnuplot(const std::filesystem::path& script);

}  // namespace asymdpop
