#pragma once

#include <span>

#include "common/input/parts.h"
#include "common/input/reading.h"

// Tables that say what a limit says. Each function takes the positions of one limit's terms.
namespace asymdpop::expression {

using Terms = std::span<const std::size_t>;

// Returns their variables in order of first mention. The tables are on these.
std::vector<std::size_t> scope_of(const Problem& problem, Terms terms);

// Tells whether two rules bound one sum from above and from below, as those of an equality do.
bool are_opposite(const Problem& problem, Terms terms, Terms others);

// Returns one table, or throws an Error if that is too large. `opposite` may be empty.
std::shared_ptr<const Costs> table_for(const Problem& problem, Terms terms, Terms opposite,
                                       Reading& reading);

// Returns a chain of running totals, or that table if it is small or the smaller.
Parts parts_for(const Problem& problem, Terms terms, Terms opposite, Reading& reading);

}  // namespace asymdpop::expression
