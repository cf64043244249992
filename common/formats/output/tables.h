#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "common/problem/problem.h"

// What the writers of all formats need to know about domains and tables.
namespace asymdpop {

// The distinct domains of a problem, in order of first use.
struct DomainList {
  std::vector<const Domain*> domains;
  std::vector<std::size_t> of_variable;
};

DomainList list_domains(const Problem& problem);

// Returns text such as "1..8" if the domain is more than two whole numbers in a row.
std::optional<std::string> as_range(const Domain& domain, const std::string& dots);

std::vector<std::size_t> shape_of(const Problem& problem, const Function& function);

// Moves `positions` to the next cell of a table of `shape`.
void next_cell(std::vector<std::size_t>& positions, const std::vector<std::size_t>& shape);

// Returns the cost that a format with a default need not list: forbidden or 0, whichever is more
// common.
Cost default_cost(const Costs& costs);

}  // namespace asymdpop
