#pragma once

#include <span>

#include "common/table/kernel/layout.h"

namespace asymdpop::kernel {

// Returns whether the variables of `row` are the innermost of `table`, in that order.
bool holds_whole_rows(const Table& table, const Dimensions& row);

// Returns the kept variables along which vectors should run, outermost first: the choice that is
// estimated to take least time, now and in the next elimination.
Dimensions choose_row(std::span<const Table> inputs, const Variables& variables,
                      const Footprint& footprint);

}  // namespace asymdpop::kernel
