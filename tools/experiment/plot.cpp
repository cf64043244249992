#include "tools/experiment/plot.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <cstring>

#include "common/base/error.h"
#include "tools/experiment/csv.h"
#include "tools/experiment/medians.h"

namespace asymdpop {
namespace {

// Series differ in their markers too, so that a plot can be read without its colours.
constexpr std::array<std::string_view, 11> kColours{"#0072b2", "#56b4e9", "#332288", "#009e73",
                                                    "#999933", "#888888", "#000000", "#d55e00",
                                                    "#e69f00", "#cc79a7", "#882255"};
constexpr std::array<int, 12> kMarkers{7, 5, 9, 13, 11, 1, 2, 6, 4, 8, 12, 10};

struct Line {
  std::string title;
  std::vector<std::optional<double>> values;  // There is one for each point.
};

// The escapes are octal, since gnuplot runs what stands between backquotes, and misreads a doubled
// quote at the start of a string.
std::string literal(std::string_view text) {
  std::string escaped;
  for (const char letter : one_line(text)) {
    const bool is_special = std::string_view("\"'`\\@#").find(letter) != std::string_view::npos;
    escaped += is_special ? fmt::format("\\{:04o}", int{letter}) : std::string(1, letter);
  }
  return '"' + escaped + '"';
}

std::string title_of(const Experiment& experiment, const Series& series,
                     const std::vector<Medians>& medians) {
  const auto is_over = [](const Medians& at) {
    return at.over_budget > 0 && at.over_budget >= at.answered;
  };
  const auto first = std::ranges::find_if(medians, is_over);
  if (first == medians.end()) return series.label;
  if (experiment.is_sweep && std::all_of(first, medians.end(), is_over)) {
    return fmt::format("{} (over budget from {})", series.label,
                       experiment.points[first - medians.begin()].label);
  }
  return fmt::format("{} (over budget at {} of {})", series.label,
                     std::ranges::count_if(medians, is_over), medians.size());
}

Line line_of(const Experiment& experiment, const Results& results, const Series& series,
             Metric metric) {
  std::vector<Medians> medians;
  std::vector<std::optional<double>> values;
  for (const Point& point : experiment.points) {
    medians.push_back(medians_of(results, point, series));
    const std::optional<double> value = medians.back().figures[metric];
    values.push_back(kMetrics[metric].is_logarithmic && value == 0.0 ? std::nullopt : value);
  }
  return {title_of(experiment, series, medians), values};
}

std::string horizontal_axis(const Experiment& experiment) {
  std::vector<std::string> tics;
  for (const Point& point : experiment.points) {
    std::string label;  // A format, to gnuplot.
    for (const char letter : point.label) label.append(letter == '%' ? 2 : 1, letter);
    tics.push_back(fmt::format("{} {}", literal(label), tics.size()));
  }
  return fmt::format("set xlabel {}\nset xrange [-0.3:{}.3]\nset xtics nomirror {}({})\n",
                     literal(experiment.axis), tics.size() - 1,
                     experiment.is_sweep ? "" : "rotate by 90 right ", fmt::join(tics, ", "));
}

// Its range is given, as gnuplot finds none for a plot with one value or none.
std::string vertical_axis(const std::vector<Line>& lines, const MetricTraits& metric) {
  std::vector<double> values;
  for (const Line& line : lines) {
    for (const auto& value : line.values) {
      if (value) values.push_back(*value);
    }
  }
  if (values.empty()) values.push_back(1);
  const auto [least, most] = std::ranges::minmax(values);
  const std::string label = fmt::format("set ylabel {}\n", literal(metric.title));
  if (!metric.is_logarithmic) {
    return label + fmt::format("set yrange [0:{:.3g}]\n", most > 0 ? most * 1.08 : 1);
  }
  return label + fmt::format("set logscale y\nset format y '1e%T'\nset yrange [1e{}:1e{}]\n",
                             std::floor(std::log10(least)), std::floor(std::log10(most)) + 1);
}

std::string plot_script(const Experiment& experiment, const Results& results, Metric metric) {
  std::vector<Line> lines;
  for (const Series& series : experiment.series) {
    lines.push_back(line_of(experiment, results, series, metric));
  }
  const std::string sample =
      experiment.is_sweep
          ? fmt::format(" (medians of {})", experiment.points.front().instances.size())
          : "";
  std::string script = fmt::format(
      "set encoding utf8\n"
      "set terminal svg size 960,{} font 'sans-serif,13' noenhanced background 'white'\n"
      "set title {}\nset key outside right top Left reverse spacing 1.3\n"
      "set grid ytics linetype 1 linecolor '#e4e4e4'\n{}{}",
      experiment.is_sweep ? 460 : 640, literal(experiment.title + sample),
      horizontal_axis(experiment), vertical_axis(lines, kMetrics[metric]));

  std::vector<std::string> curves;
  for (const Line& line : lines) {
    const std::size_t index = curves.size();
    script += fmt::format("$series{} << END\n", index);
    for (std::size_t point = 0; point < line.values.size(); ++point) {
      if (line.values[point]) script += fmt::format("{} {}", point, *line.values[point]);
      script += '\n';  // An empty line is a gap.
    }
    script += "END\n";
    const bool is_empty = std::ranges::none_of(line.values, &std::optional<double>::has_value);
    curves.push_back(fmt::format(
        "{} with {} linewidth 1.6 linecolor '{}' pointtype {} pointsize 0.8 title {}",
        is_empty ? "NaN" : fmt::format("$series{}", index),
        experiment.is_sweep ? "linespoints" : "points", kColours[index % kColours.size()],
        kMarkers[index % kMarkers.size()], literal(line.title)));
  }
  return script + fmt::format("plot {}\n", fmt::join(curves, ", \\\n     "));
}

// Returns what the script prints, or nothing if gnuplot is not installed.
std::optional<std::string> run_gnuplot(const std::filesystem::path& script) {
  std::array<int, 2> ends{};
  if (::pipe2(ends.data(), O_CLOEXEC) != 0) {
    throw failure("cannot start gnuplot: {}", std::strerror(errno));
  }
  const FileDescriptor output(ends[0]);
  FileDescriptor childs_end(ends[1]);
  posix_spawn_file_actions_t actions;
  ::posix_spawn_file_actions_init(&actions);
  // The script goes in on standard input, because gnuplot gives some file names a meaning.
  ::posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, script.c_str(), O_RDONLY, 0);
  ::posix_spawn_file_actions_adddup2(&actions, childs_end.get(), STDOUT_FILENO);
  std::string program = "gnuplot";
  std::string no_user_settings = "--default-settings";
  const std::array<char*, 3> words{program.data(), no_user_settings.data(), nullptr};
  pid_t child = 0;
  const int error = ::posix_spawnp(&child, words[0], &actions, nullptr, words.data(), environ);
  ::posix_spawn_file_actions_destroy(&actions);
  if (error == ENOENT) return std::nullopt;
  if (error != 0) throw failure("cannot start gnuplot: {}", std::strerror(error));

  childs_end = FileDescriptor();
  std::string svg = read_all(output.get(), "gnuplot's output");
  int status = 0;
  if (::waitpid(child, &status, 0) == child && status == 0) return svg;
  throw failure("gnuplot could not draw {}; it needs version 5 or later", script.string());
}

}  // namespace

std::optional<std::filesystem::path> draw_plot(const Experiment& experiment, const Results& results,
                                               Metric metric) {
  const auto path_of = [&](std::string_view extension) {
    return results.derived_path(fmt::format("-{}.{}", kMetrics[metric].column, extension));
  };
  replace_file(path_of("gnuplot"), plot_script(experiment, results, metric));
  const std::optional<std::string> svg = run_gnuplot(path_of("gnuplot"));
  if (!svg) return std::nullopt;
  replace_file(path_of("svg"), *svg);
  return path_of("svg");
}

}  // namespace asymdpop
