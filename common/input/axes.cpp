#include "common/input/axes.h"

#include <fmt/format.h>

namespace asymdpop {

Axes axes_of(const Problem& problem, const std::vector<std::size_t>& scope) {
  Axes axes;
  axes.reserve(scope.size());
  for (const std::size_t variable : scope) axes.push_back(&problem.variables[variable]);
  return axes;
}

double count_cells(const Axes& axes) {
  double cells = 1;
  for (const Variable* variable : axes) cells *= static_cast<double>(variable->domain->size());
  return cells;
}

std::string describe_cell(const Axes& axes, std::size_t cell) {
  Positions positions(axes.size());
  for (std::size_t axis = axes.size(); axis-- > 0; cell /= axes[axis]->domain->size()) {
    positions[axis] = cell % axes[axis]->domain->size();
  }
  return describe_cell(axes, positions);
}

std::string describe_cell(const Axes& axes, const Positions& positions) {
  std::string description;
  for (std::size_t axis = 0; axis < axes.size(); ++axis) {
    description += fmt::format("{}{} = {}", axis > 0 ? ", " : "", axes[axis]->name,
                               to_string((*axes[axis]->domain)[positions[axis]]));
  }
  return description;
}

}  // namespace asymdpop
