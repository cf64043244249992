#include "tools/experiment/medians.h"

#include <fmt/format.h>

#include <algorithm>

#include "tools/experiment/csv.h"

namespace asymdpop {

Medians medians_of(const Results& results, const Point& point, const Series& series) {
  Medians medians;
  std::array<std::vector<double>, kMetricCount> samples;
  for (const std::uint64_t instance : point.instances) {
    const Measurement* run = results.find({point, instance, series});
    if (run == nullptr) continue;
    if (run->is_over_budget()) ++medians.over_budget;
    if (!run->has_answer()) continue;
    ++medians.answered;
    for (std::size_t metric = 0; metric < kMetricCount; ++metric) {
      if (run->figures[metric]) samples[metric].push_back(*run->figures[metric]);
    }
  }
  const std::size_t count = point.instances.size();
  for (std::size_t metric = 0; metric < kMetricCount; ++metric) {
    std::vector<double>& sample = samples[metric];
    if (sample.size() <= count / 2) continue;
    std::ranges::sort(sample);
    medians.figures[metric] = (sample[(count - 1) / 2] + sample[count / 2]) / 2;
  }
  return medians;
}

RunCounts count_runs(const Experiment& experiment, const Results& results) {
  RunCounts counts;
  for (const Point& point : experiment.points) {
    for (const Series& series : experiment.series) {
      const Medians medians = medians_of(results, point, series);
      counts.runs += point.instances.size();
      counts.answered += medians.answered;
      counts.over_budget += medians.over_budget;
    }
  }
  return counts;
}

std::filesystem::path write_medians(const Experiment& experiment, const Results& results) {
  std::vector<std::string> fields{"point", "series", "instances", "answered", "over_budget"};
  for (const MetricTraits& metric : kMetrics) fields.emplace_back(metric.column);
  std::string text = csv_line(fields);
  for (const Point& point : experiment.points) {
    for (const Series& series : experiment.series) {
      const Medians medians = medians_of(results, point, series);
      fields = {csv_text(point.label), series.label, std::to_string(point.instances.size()),
                std::to_string(medians.answered), std::to_string(medians.over_budget)};
      for (const auto& figure : medians.figures) {
        fields.push_back(figure ? fmt::format("{:.15g}", *figure) : "");
      }
      text += csv_line(fields);
    }
  }
  std::filesystem::path path = results.derived_path("-medians.csv");
  replace_file(path, text);
  return path;
}

}  // namespace asymdpop
