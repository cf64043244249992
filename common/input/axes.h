#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "common/problem/problem.h"

namespace asymdpop {

// The variables that index a table, the outer one first.
using Axes = std::vector<const Variable*>;

Axes axes_of(const Problem& problem, const std::vector<std::size_t>& scope);

// The count may be far beyond any whole number type.
double count_cells(const Axes& axes);

// The position of each variable's value in its domain.
using Positions = std::vector<std::size_t>;

// Names one cell of a table, as in "x = 1, y = red".
std::string describe_cell(const Axes& axes, std::size_t cell);
std::string describe_cell(const Axes& axes, const Positions& positions);

}  // namespace asymdpop
