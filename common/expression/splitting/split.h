#pragma once

#include "common/expression/tabulate.h"
#include "common/input/parts.h"

namespace asymdpop::expression {

// What becomes of the large terms of a constraint. With `limits`, all are limits if all can be, and
// else it is as with `totals`.
enum class Way { limits, totals, limits_or_tables };

// All that it takes, beside its variables, to break a constraint up again.
struct Recipe {
  Program program;
  std::vector<Argument> arguments;
  bool is_rule = false;
  std::size_t whole_cells = 0;
  Limits limits;
};

// Returns the constraint as one table, or as several smaller ones if it has more than `whole_cells`
// cells and they add up to exactly the same costs. It is also split if one table would pass a
// limit. docs/modelling.md describes what is found. Throws an Error as `tabulate` does.
Parts break_up(const Application& application, Way way, std::size_t whole_cells, Reading& reading);

inline Parts tabulate_in_parts(const Application& application, std::size_t whole_cells,
                               Reading& reading) {
  return break_up(application, Way::limits, whole_cells, reading);
}

}  // namespace asymdpop::expression
