#include "tools/experiment/results.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <sys/file.h>

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <cstring>
#include <nlohmann/json.hpp>

#include "common/base/error.h"
#include "common/base/numeral.h"
#include "tools/experiment/csv.h"

namespace asymdpop {
namespace {

constexpr int kFormatVersion = 1;
constexpr std::array<std::string_view, 5> kEndings{"optimal", "infeasible", "over_budget",
                                                   "skipped", "refused"};
constexpr std::size_t kFirstFigure = 5;

FileDescriptor open_existing(const std::filesystem::path& path, int flags) {
  FileDescriptor file(::open(path.c_str(), flags | O_CLOEXEC));
  if (file.get() >= 0) return file;
  throw bad_input("cannot open {}: {}; choose another --out", path.string(), std::strerror(errno));
}

// Drops the byte-order mark and carriage returns that an editor may have added.
std::string read_text(const std::filesystem::path& path) {
  std::string text = read_all(open_existing(path, O_RDONLY).get(), path.string());
  if (text.starts_with("\xef\xbb\xbf")) text.erase(0, 3);
  std::erase(text, '\r');
  return text;
}

void check_same_budget(const std::filesystem::path& path, const nlohmann::json& wanted) {
  const auto stored = nlohmann::json::parse(read_text(path), nullptr, false);
  if (!stored.contains("format_version") || !stored["format_version"].is_number_unsigned()) {
    throw bad_input("{} is damaged; choose another --out", path.string());
  }
  if (stored["format_version"] > kFormatVersion) {
    throw bad_input("{} is from a newer version of asymdpop; upgrade, or choose another --out",
                    path.string());
  }
  if (stored == wanted) return;
  throw bad_input(
      "the runs in {} had another budget, and cannot be mixed with these; give the limits in {}, "
      "or choose another --out",
      path.parent_path().string(), path.string());
}

std::vector<std::string> header() {
  std::vector<std::string> columns{"point", "instance", "series", "status", "cost"};
  for (const MetricTraits& metric : kMetrics) columns.emplace_back(metric.column);
  columns.emplace_back("note");
  return columns;
}

std::string row_of(const RunKey& key, const Measurement& run) {
  std::vector<std::string> fields{key.point, key.instance, key.series,
                                  std::string(kEndings[static_cast<std::size_t>(run.ending)]),
                                  run.cost};
  for (const auto& figure : run.figures) fields.push_back(figure ? fmt::format("{}", *figure) : "");
  fields.push_back(run.note);
  return csv_line(fields);
}

std::optional<Measurement> parse_row(const std::vector<std::string>& fields) {
  if (fields.size() != kFirstFigure + kMetricCount + 1) return std::nullopt;
  const auto ending = std::ranges::find(kEndings, fields[3]);
  if (ending == kEndings.end()) return std::nullopt;
  Measurement run{.ending = static_cast<Ending>(ending - kEndings.begin()),
                  .cost = fields[4],
                  .note = fields.back()};
  for (std::size_t metric = 0; metric < kMetricCount; ++metric) {
    const std::string& text = fields[kFirstFigure + metric];
    if (text.empty()) continue;
    const std::optional<double> figure = run.figures[metric] = read_numeral<double>(text);
    if (!figure || !std::isfinite(*figure) || *figure < 0) return std::nullopt;
  }
  return run;
}

}  // namespace

FileDescriptor claim_results_folder(const std::filesystem::path& folder, const RunBudget& budget) {
  create_folder(folder);
  FileDescriptor lock = open_existing(folder, O_RDONLY | O_DIRECTORY);
  if (::flock(lock.get(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    throw bad_input("another experiment is writing to {}; wait for it, or choose another --out",
                    folder.string());
  }
  const nlohmann::json wanted{{"format_version", kFormatVersion},
                              {"most_operations", budget.operations},
                              {"most_messages", budget.messages},
                              {"memory_limit", budget.memory},
                              {"timeout", budget.seconds}};
  const std::filesystem::path path = folder / "experiment.json";
  if (std::filesystem::exists(path)) {
    check_same_budget(path, wanted);
  } else if (std::filesystem::is_empty(folder)) {
    write_new_file(path, wanted.dump(2) + "\n");
  } else {
    throw bad_input("{} holds files that are no experiment's; give --out a new or empty folder",
                    folder.string());
  }
  return lock;
}

std::filesystem::path results_path(const std::filesystem::path& folder,
                                   const Experiment& experiment) {
  return folder / (experiment.name + ".csv");
}

RunKey::RunKey(const Point& at, std::uint64_t seed, const Series& by)
    : RunKey(csv_text(at.label), std::to_string(seed), by.label) {}

RunKey::RunKey(std::string at, std::string seed, std::string by)
    : point(std::move(at)), instance(std::move(seed)), series(std::move(by)) {}

Results::Results(std::filesystem::path path) : path_(std::move(path)) {
  if (std::filesystem::exists(path_)) read(read_text(path_));
  rewrite({});
}

std::filesystem::path Results::derived_path(std::string_view suffix) const {
  return std::filesystem::path(path_).replace_extension().concat(suffix);
}

const Measurement* Results::find(const RunKey& key) const {
  const auto row = rows_.find(key);
  return row == rows_.end() ? nullptr : &row->second;
}

void Results::add(const RunKey& key, Measurement measurement) {
  measurement.note = csv_text(measurement.note);
  write_all(file_.get(), row_of(key, measurement), path_.string());
  rows_[key] = std::move(measurement);
}

void Results::sort_file(const Experiment& experiment) {
  std::vector<RunKey> keys;
  for (const Point& point : experiment.points) {
    for (const std::uint64_t instance : point.instances) {
      for (const Series& series : experiment.series) keys.emplace_back(point, instance, series);
    }
  }
  rewrite(keys);
}

void Results::read(std::string_view text) {
  for (std::size_t line = 1; text.find('\n') != std::string_view::npos; ++line) {
    const std::vector<std::string> fields = csv_fields(text.substr(0, text.find('\n')));
    text.remove_prefix(text.find('\n') + 1);
    if (fields == header() || fields == std::vector<std::string>{""}) continue;
    const std::optional<Measurement> run = parse_row(fields);
    if (line == 1) {
      throw bad_input(
          "{}:1: the header is not as it was written, so the file cannot be resumed; save it in "
          "UTF-8 with the columns {}, or choose another --out",
          path_.string(), fmt::join(header(), ","));
    }
    if (!run) {
      throw bad_input("{}:{}: this is not the row of a run; delete the line to repeat its run",
                      path_.string(), line);
    }
    if (run->ending != Ending::skipped) rows_[{fields[0], fields[1], fields[2]}] = *run;
  }
}

void Results::rewrite(const std::vector<RunKey>& first) {
  std::string text = csv_line(header());
  std::map<RunKey, Measurement> rest = rows_;
  for (const RunKey& key : first) {
    if (const auto row = rest.extract(key)) text += row_of(key, row.mapped());
  }
  for (const auto& [key, run] : rest) text += row_of(key, run);
  replace_file(path_, text);
  file_ = open_existing(path_, O_WRONLY | O_APPEND);
}

}  // namespace asymdpop
