#include "tools/audit/view.h"

#include <algorithm>
#include <map>
#include <optional>
#include <tuple>

#include "common/base/error.h"

namespace asymdpop::privacy {
namespace {

// No log has room for even half of a larger table.
constexpr double kMostCells = 4e7;

class ViewReader {
 public:
  ViewReader(std::uint32_t attempt, const VariableIndex& variables)
      : attempt_(attempt), variables_(variables) {}

  void read(const PartyLog& log, const LogEntry& entry, bool is_foreign) {
    if (entry.attempt != attempt_ || !log.attempts.contains(attempt_)) return;
    std::map<Axes, std::size_t> occurrences;
    for (const LoggedTable& table : entry.tables) {
      if (table.padded || table.axes.empty()) continue;
      const std::optional<Axes> axes = axes_of(table);
      if (!axes) continue;
      // Each pass under a memory limit lists the slices of one scope in the same order.
      const Key key{entry.type, entry.from, entry.to, *axes, occurrences[*axes]++};
      if (!table.cells) continue;
      const bool is_slice = std::ranges::any_of(
          table.axes, [](const LoggedTable::Axis& axis) { return axis.fixed.has_value(); });
      if (!is_slice || !places_.contains(key)) {
        places_[key] = view_.size();
        view_.push_back({blank(*axes), entry.from, entry.is_received() ? entry.peer : log.party,
                         is_foreign, entry.type == "opened"});
      }
      fill(view_[places_[key]].grid, log, table);
    }
  }

  std::vector<SeenTable> finish() && { return std::move(view_); }

 private:
  using Key = std::tuple<std::string, std::string, std::string, Axes, std::size_t>;

  std::optional<Axes> axes_of(const LoggedTable& table) const {
    Axes axes;
    double cells = 1;
    for (const LoggedTable::Axis& logged : table.axes) {
      const std::optional<Axis> axis = variables_.axis(logged.variable);
      if (!axis || std::ranges::count(axes, *axis) > 0) return {};
      cells *= static_cast<double>(axes.emplace_back(*axis).size);
    }
    std::sort(axes.begin(), axes.end());
    return cells <= kMostCells ? std::optional(axes) : std::nullopt;
  }

  static Grid blank(const Axes& axes) {
    std::uint64_t cells = 1;
    for (const Axis& axis : axes) cells *= axis.size;
    return {axes, std::vector(cells, kUnknown)};
  }

  void fill(Grid& grid, const PartyLog& log, const LoggedTable& table) const {
    const auto& logged = log.attempts.at(attempt_).variables;
    std::vector<Offsets> offsets;
    for (const LoggedTable::Axis& axis : table.axes) {
      const auto known = logged.find(axis.variable);
      const std::uint64_t first = axis.fixed.value_or(0);
      if (known == logged.end() || first >= known->second.values.size() ||
          axis.size > known->second.values.size() - first) {
        throw bad_input("{}: a table does not fit the values of {}; get a fresh copy of the log",
                        log.path.string(), axis.variable);
      }
      const auto values = known->second.values.begin() + static_cast<std::ptrdiff_t>(first);
      const Domain covered(values, values + static_cast<std::ptrdiff_t>(axis.size));
      const std::size_t variable = variables_.axis(axis.variable)->variable;
      offsets.push_back(offsets_in(grid, variable, variables_.positions(variable, covered)));
    }
    if (!table.raw_cells) return scatter(read_cells(log, table), offsets, grid.cells);
    const std::vector<SealedCell> raw = read_sealed_cells(log, table);
    std::vector<Cost> costs(raw.size());
    std::ranges::transform(raw, costs.begin(), cost_in);
    scatter(costs, offsets, grid.cells);
    grid.raw.resize(grid.cells.size());
    scatter(raw, offsets, grid.raw);
  }

  std::uint32_t attempt_;
  const VariableIndex& variables_;
  std::vector<SeenTable> view_;
  std::map<Key, std::size_t> places_;  // Later slices of a table go to this place in `view_`.
};

}  // namespace

std::vector<SeenTable> view_of(const std::string& agent, std::uint32_t attempt,
                               const RecordedRun& run, const VariableIndex& variables) {
  ViewReader reader(attempt, variables);
  if (const PartyLog* own = run.agent(agent); own != nullptr && own->has_payloads) {
    for (const LogEntry& entry : own->entries) reader.read(*own, entry, !entry.is_sent());
    return std::move(reader).finish();
  }
  for (const PartyLog& log : run.logs()) {
    for (const LogEntry& entry : log.entries) {
      if (entry.direction && entry.peer == agent) reader.read(log, entry, entry.is_sent());
    }
  }
  return std::move(reader).finish();
}

}  // namespace asymdpop::privacy
