#include "tools/audit/variable_index.h"

#include <algorithm>

#include "common/base/error.h"

namespace asymdpop::privacy {
namespace {

Error other_problem(const PartyLog& log, const std::string& variable) {
  return bad_input("{}: the variable {} is not as in the problem; give the file that was solved",
                   log.path.string(), variable);
}

bool same_values(Domain one, Domain other) {
  std::ranges::sort(one);
  std::ranges::sort(other);
  return one == other;
}

// PEAV's mirrors have only their names to say what they stand for.
std::optional<Axis> mirrored_by(const std::string& name, const LoggedVariable& variable,
                                const VariableIndex& variables) {
  const std::string prefix = fmt::format("({} mirror of ", variable.agent);
  if (!variable.hidden || !name.starts_with(prefix)) return std::nullopt;
  return variables.axis(name.substr(prefix.size(), name.size() - prefix.size() - 1));
}

}  // namespace

VariableIndex::VariableIndex(const Problem& problem, const RecordedRun& run) : problem_(problem) {
  for (const Variable& variable : problem.variables) add(variable.name, *variable.domain);
  for (const PartyLog& log : run.logs()) {
    for (const auto& [number, attempt] : log.attempts) {
      for (const auto& [name, variable] : attempt.variables) {
        if (variable.values.empty()) continue;
        if (!numbers_.contains(name)) add(name, variable.values);
        const std::size_t known = numbers_[name];
        if (const std::optional<Axis> original = mirrored_by(name, variable, *this)) {
          originals_[known] = original->variable;
          domains_[known] = domains_[original->variable];
        }
        if (!same_values(*domains_[known], variable.values)) throw other_problem(log, name);
      }
    }
  }
}

void VariableIndex::add(const std::string& name, const Domain& domain) {
  numbers_[name] = size();
  originals_.push_back(size());
  domains_.push_back(&domain);
}

std::optional<Axis> VariableIndex::axis(const std::string& variable) const {
  const auto found = numbers_.find(variable);
  if (found == numbers_.end()) return {};
  return Axis{found->second, domains_[found->second]->size()};
}

std::vector<std::uint64_t> VariableIndex::positions(std::size_t variable,
                                                    const Domain& values) const {
  const Domain& domain = *domains_[variable];
  std::vector<std::uint64_t> positions;
  for (const Value& value : values) {
    const bool is_in_place = positions.size() < domain.size() && domain[positions.size()] == value;
    positions.push_back(is_in_place ? positions.size()
                                    : std::ranges::find(domain, value) - domain.begin());
  }
  return positions;
}

Grid VariableIndex::grid_of(const Function& function, int decimals) const {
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
  std::vector<Offsets> offsets;
  for (const std::size_t variable : function.scope) {
    offsets.push_back(offsets_in(grid, variable, positions(variable, *domains_[variable])));
  }
  scatter(cells, offsets, grid.cells);
  return grid;
}

}  // namespace asymdpop::privacy
