#pragma once

#include <compare>
#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "common/base/file.h"
#include "tools/experiment/design.h"
#include "tools/experiment/measure.h"

namespace asymdpop {

// Makes `folder` the home of runs with this budget, and locks it until the descriptor is closed.
// Throws an Error if it is in use, or holds other files or runs with another budget.
FileDescriptor claim_results_folder(const std::filesystem::path& folder, const RunBudget& budget);

// Returns the place of the experiment's CSV in such a folder.
std::filesystem::path results_path(const std::filesystem::path& folder,
                                   const Experiment& experiment);

// One run, named as in the CSV.
struct RunKey {
  RunKey(const Point& at, std::uint64_t seed, const Series& by);
  RunKey(std::string at, std::string seed, std::string by);

  std::string point;
  std::string instance;
  std::string series;

  auto operator<=>(const RunKey&) const = default;
};

// A CSV with a row per run. Each row is written as its run ends, so an interrupt loses none.
class Results {
 public:
  // Takes up the rows that are there, but for skipped runs and a last line that was cut off.
  explicit Results(std::filesystem::path path);

  // Returns the path of a file that is derived from this one, with `suffix` in place of ".csv".
  std::filesystem::path derived_path(std::string_view suffix) const;

  const Measurement* find(const RunKey& key) const;
  void add(const RunKey& key, Measurement measurement);

  // Puts the experiment's rows in its own order, before any others.
  void sort_file(const Experiment& experiment);

 private:
  void read(std::string_view text);
  void rewrite(const std::vector<RunKey>& first);

  std::filesystem::path path_;
  FileDescriptor file_;
  std::map<RunKey, Measurement> rows_;
};

}  // namespace asymdpop
