#pragma once

#include "common/expression/tabulate.h"
#include "common/input/parts.h"

namespace asymdpop::expression {

// Returns the constraint as one table, or as several smaller ones if it has more than `whole_cells`
// cells and they add up to exactly the same costs. It is also split if one table would pass a
// limit. docs/modelling.md describes what is found. Throws an Error as `tabulate` does.
Parts tabulate_in_parts(const Application& application, std::size_t whole_cells, Reading& reading);

}  // namespace asymdpop::expression
