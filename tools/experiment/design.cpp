#include "tools/experiment/design.h"

#include <algorithm>
#include <array>
#include <boost/crc.hpp>
#include <numeric>

#include "common/base/error.h"
#include "common/base/text.h"
#include "common/formats/read.h"
#include "tools/generators/generators.h"

namespace asymdpop {
namespace {

constexpr std::string_view kRivals =
    "asymdpop:kp=2,asymdpop:kp=3,asymdpop:kp=all,asymdpop:kp=3:planned,asymdpop:kp=3:sealed,"
    "dpop,peav-dpop,syncabb,atwb,asympt-fb,pt-isabb:kp=4";

constexpr std::string_view kBatchSizes =
    "asymdpop:kp=2:ke=1,asymdpop:kp=2:ke=2,asymdpop:kp=2:ke=all,"
    "asymdpop:kp=4:ke=1,asymdpop:kp=4:ke=2,asymdpop:kp=4:ke=all,"
    "asymdpop:kp=all:ke=1,asymdpop:kp=all:ke=2,asymdpop:kp=all:ke=all";

struct Sweep {
  std::string name;
  std::string title;
  std::string axis;
  std::vector<double> values;
  Problem (*make)(double value, std::uint64_t seed) = nullptr;
  std::string_view series = kRivals;
  std::vector<Metric> plots = {kBytes, kMessages, kNclo};
};

std::vector<Sweep> sweeps() {
  const Sweep agents{.name = "agents",
                     .title = "Random ADCOPs, domain 3, density 0.25",
                     .axis = "Agents",
                     .values = {8, 10, 12, 14, 16, 18, 20, 22, 24},
                     .make = [](double count, std::uint64_t seed) {
                       return random_adcop(static_cast<std::size_t>(count), 3, 0.25, seed);
                     }};
  Sweep batch = agents;
  batch.name = "batch";
  batch.series = kBatchSizes;
  batch.plots = {kNclo, kTableDims};
  return {
      agents,
      {.name = "density",
       .title = "Random ADCOPs, 8 agents, domain 8",
       .axis = "Density",
       .values = {0.25, 0.4, 0.55, 0.7, 0.85, 1},
       .make = [](double density,
                  std::uint64_t seed) { return random_adcop(8, 8, density, seed); }},
      {.name = "domain",
       .title = "Random ADCOPs, 8 agents, density 0.4",
       .axis = "Domain size",
       .values = {4, 6, 8, 10, 12, 14},
       .make =
           [](double size, std::uint64_t seed) {
             return random_adcop(8, static_cast<std::size_t>(size), 0.4, seed);
           }},
      batch,
      {.name = "tightness",
       .title = "Asymmetric MaxDCSPs, 10 agents, domain 10, density 0.4",
       .axis = "Tightness",
       .values = {0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8},
       .make = [](double tightness,
                  std::uint64_t seed) { return asymmetric_maxdcsp(10, 10, 0.4, tightness, seed); },
       .plots = {kEntropyLoss, kBytes, kNclo}}};
}

bool looks_like_a_problem(const std::filesystem::path& path) {
  constexpr std::array<std::string_view, 4> kExtensions{".yaml", ".yml", ".xml", ".xcsp"};
  std::string extension;
  for (const char letter : path.extension().string()) extension += to_lower(letter);
  return !path.filename().string().starts_with('.') &&
         std::ranges::count(kExtensions, extension) > 0;
}

std::vector<std::filesystem::path> problem_files(const std::filesystem::path& folder) {
  std::error_code error;
  std::vector<std::filesystem::path> paths;
  for (const auto& entry : std::filesystem::directory_iterator(folder, error)) {
    if (looks_like_a_problem(entry.path()) && !entry.is_directory()) paths.push_back(entry.path());
  }
  if (error) {
    throw bad_input("cannot read the folder {}: {}; give --problems a folder of problem files",
                    folder.string(), error.message());
  }
  if (paths.empty()) {
    throw bad_input("{} has no .yaml, .yml, .xml or .xcsp file; give --problems a folder that has",
                    folder.string());
  }
  std::ranges::sort(paths);
  return paths;
}

Point point_for(const std::filesystem::path& path, const Warn& warn) {
  std::string text = load_source(path.string(), warn).text;
  boost::crc_32_type checksum;
  checksum.process_bytes(text.data(), text.size());
  Problem problem = parse_problem(std::move(text), path.string(), {.warn = warn});
  return {.label = path.filename().string(),
          .instances = {checksum.checksum()},
          .make = [problem = std::move(problem)](std::uint64_t) { return problem; }};
}

}  // namespace

std::vector<std::string> paper_experiment_names() {
  std::vector<std::string> names;
  for (const Sweep& sweep : sweeps()) names.push_back(sweep.name);
  return names;
}

Experiment paper_experiment(const std::string& name, std::uint64_t first_seed,
                            std::uint64_t instances) {
  const std::vector<Sweep> all = sweeps();
  const Sweep& sweep = all.at(std::ranges::find(all, name, &Sweep::name) - all.begin());
  Experiment experiment{.name = name,
                        .title = sweep.title,
                        .axis = sweep.axis,
                        .series = parse_series(sweep.series),
                        .plots = sweep.plots};
  std::vector<std::uint64_t> seeds(instances);
  std::iota(seeds.begin(), seeds.end(), first_seed);
  for (const double value : sweep.values) {
    experiment.points.push_back(
        {fmt::format("{}", value), seeds,
         [make = sweep.make, value](std::uint64_t seed) { return make(value, seed); }});
  }
  return experiment;
}

Experiment folder_experiment(const std::filesystem::path& folder, const Warn& warn) {
  Experiment experiment{.name = "custom",
                        .title = "Problems from files",
                        .axis = "Problem",
                        .is_sweep = false,
                        .series = parse_series(kRivals),
                        .plots = {kBytes, kMessages, kNclo, kEntropyLoss}};
  for (const auto& path : problem_files(folder)) {
    experiment.points.push_back(point_for(path, warn));
  }
  return experiment;
}

}  // namespace asymdpop
