#include "tools/audit/view.h"

#include <algorithm>
#include <tuple>

#include "common/base/error.h"

namespace asymdpop::privacy {
namespace {

// No log has room for even half of a larger table.
constexpr double kMostCells = 4e7;

Error other_problem(const PartyLog& log, const std::string& variable) {
  return bad_input("{}: the variable {} is not as in the problem; give the file that was solved",
                   log.path.string(), variable);
}

bool same_values(Domain one, Domain other) {
  std::ranges::sort(one);
  std::ranges::sort(other);
  return one == other;
}

// Writes `cells` into `target`. `offsets` has, for each axis of `cells` and each of its values, the
// distance that it moves in `target`.
template <typename Cell>
void scatter(const std::vector<Cell>& cells, const std::vector<std::vector<std::uint64_t>>& offsets,
             std::vector<Cell>& target) {
  Axes axes;
  for (const auto& along : offsets) axes.push_back({axes.size(), along.size()});
  Point point(axes.size());
  for (const Cell cell : cells) {
    std::uint64_t index = 0;
    for (std::size_t axis = 0; axis < axes.size(); ++axis) index += offsets[axis][point[axis]];
    target[index] = cell;
    next_cell(point, axes);
  }
}

std::vector<std::uint64_t> offsets_in(const Grid& grid, std::size_t variable,
                                      std::vector<std::uint64_t> positions) {
  for (const Axis& axis : grid.axes) {
    if (axis.variable <= variable) continue;
    for (std::uint64_t& position : positions) position *= axis.size;
  }
  return positions;
}

class ViewReader {
 public:
  ViewReader(std::uint32_t attempt, const Catalogue& catalogue)
      : attempt_(attempt), catalogue_(catalogue) {}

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
        places_[key] = sightings.size();
        sightings.push_back({blank(*axes), entry.from, entry.is_received() ? entry.peer : log.party,
                             is_foreign, entry.type == "opened"});
      }
      fill(sightings[places_[key]].grid, log, table);
    }
  }

  std::vector<Sighting> sightings;

 private:
  using Key = std::tuple<std::string, std::string, std::string, Axes, std::size_t>;

  std::optional<Axes> axes_of(const LoggedTable& table) const {
    Axes axes;
    double cells = 1;
    for (const LoggedTable::Axis& logged : table.axes) {
      const std::optional<Axis> axis = catalogue_.axis(logged.variable);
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
    const auto& variables = log.attempts.at(attempt_).variables;
    std::vector<std::vector<std::uint64_t>> offsets;
    for (const LoggedTable::Axis& axis : table.axes) {
      const auto known = variables.find(axis.variable);
      const std::uint64_t first = axis.fixed.value_or(0);
      if (known == variables.end() || first >= known->second.values.size() ||
          axis.size > known->second.values.size() - first) {
        throw bad_input("{}: a table does not fit the values of {}; get a fresh copy of the log",
                        log.path.string(), axis.variable);
      }
      const auto values = known->second.values.begin() + static_cast<std::ptrdiff_t>(first);
      const Domain covered(values, values + static_cast<std::ptrdiff_t>(axis.size));
      const std::size_t variable = catalogue_.axis(axis.variable)->variable;
      offsets.push_back(offsets_in(grid, variable, catalogue_.positions(variable, covered)));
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
  const Catalogue& catalogue_;
  std::map<Key, std::size_t> places_;
};

}  // namespace

Catalogue::Catalogue(const Problem& problem, const RecordedRun& run) : problem_(problem) {
  for (const Variable& variable : problem.variables) add(variable.name, *variable.domain);
  for (const PartyLog& log : run.logs()) {
    for (const auto& [number, attempt] : log.attempts) {
      for (const auto& [name, variable] : attempt.variables) {
        if (variable.values.empty()) continue;
        if (!numbers_.contains(name)) add(name, variable.values);
        const std::size_t known = numbers_[name];
        // PEAV's mirrors have only their names to say what they stand for.
        const std::string prefix = fmt::format("({} mirror of ", variable.agent);
        if (variable.hidden && name.starts_with(prefix)) {
          const auto mirrored = axis(name.substr(prefix.size(), name.size() - prefix.size() - 1));
          if (mirrored) domains_[known] = domains_[originals_[known] = mirrored->variable];
        }
        if (!same_values(*domains_[known], variable.values)) throw other_problem(log, name);
      }
    }
  }
}

void Catalogue::add(const std::string& name, const Domain& domain) {
  numbers_[name] = size();
  originals_.push_back(size());
  domains_.push_back(&domain);
}

std::optional<Axis> Catalogue::axis(const std::string& variable) const {
  const auto found = numbers_.find(variable);
  if (found == numbers_.end()) return {};
  return Axis{found->second, domains_[found->second]->size()};
}

std::vector<std::uint64_t> Catalogue::positions(std::size_t variable, const Domain& values) const {
  const Domain& domain = *domains_[variable];
  std::vector<std::uint64_t> positions;
  for (const Value& value : values) {
    const bool is_in_place = positions.size() < domain.size() && domain[positions.size()] == value;
    positions.push_back(is_in_place ? positions.size()
                                    : std::ranges::find(domain, value) - domain.begin());
  }
  return positions;
}

Grid Catalogue::grid_of(const Function& function, int decimals) const {
  std::vector<Cost> cells = function.costs->units;
  for (Cost& cell : cells) {
    if (cell == kForbidden) continue;
    cell = rescale(cell, decimals - function.costs->decimals);
    if (problem_.objective == Objective::maximize) cell = -cell;
  }
  Grid grid{.cells = std::vector<Cost>(cells.size())};
  for (const std::size_t variable : function.scope) {
    grid.axes.push_back({variable, domains_[variable]->size()});
  }
  std::sort(grid.axes.begin(), grid.axes.end());
  std::vector<std::vector<std::uint64_t>> offsets;
  for (const std::size_t variable : function.scope) {
    offsets.push_back(offsets_in(grid, variable, positions(variable, *domains_[variable])));
  }
  scatter(cells, offsets, grid.cells);
  return grid;
}

std::vector<Sighting> view_of(const std::string& agent, std::uint32_t attempt,
                              const RecordedRun& run, const Catalogue& catalogue) {
  ViewReader reader(attempt, catalogue);
  if (const PartyLog* own = run.agent(agent); own != nullptr && own->has_payloads) {
    for (const LogEntry& entry : own->entries) reader.read(*own, entry, !entry.is_sent());
    return std::move(reader.sightings);
  }
  for (const PartyLog& log : run.logs()) {
    for (const LogEntry& entry : log.entries) {
      if (entry.direction && entry.peer == agent) reader.read(log, entry, entry.is_sent());
    }
  }
  return std::move(reader.sightings);
}

}  // namespace asymdpop::privacy
