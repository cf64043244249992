#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "common/input/source.h"
#include "common/problem/problem.h"
#include "tools/experiment/metrics.h"
#include "tools/experiment/series.h"

namespace asymdpop {

// One place on the horizontal axis.
struct Point {
  std::string label;
  // An instance is a seed or, so that a changed file runs again, the checksum of a file.
  std::vector<std::uint64_t> instances;
  std::function<Problem(std::uint64_t instance)> make;
};

// Each series solves each instance of each point.
struct Experiment {
  std::string name;
  std::string title;
  std::string axis;
  bool is_sweep = true;  // The points are evenly spaced numbers, and get harder.
  std::vector<Point> points;
  std::vector<Series> series;
  std::vector<Metric> plots;  // Entropy loss is measured only if it is among them.
};

std::vector<std::string> paper_experiment_names();

// Requires one of those names.
Experiment paper_experiment(const std::string& name, std::uint64_t first_seed,
                            std::uint64_t instances);

// Makes the experiment "custom", with a point for each YAML or XML file in `folder`. Throws an
// Error if one is not a problem.
Experiment folder_experiment(const std::filesystem::path& folder, const Warn& warn);

}  // namespace asymdpop
