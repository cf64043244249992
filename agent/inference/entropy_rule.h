#pragma once

#include <span>

#include "agent/core/node.h"
#include "common/tree/schedule.h"

namespace asymdpop {

// The paper's rule for what a table gives away to the parent. A function's entries are learnt if
// the table is that function alone. Of a function towards an ancestor, or of one variable, an entry
// is also learnt if it adds to a cell that is zero.
// `functions` are those in the schedule's slots from `first_function` on.
void count_disclosure(const Table& table, Slot slot, const Schedule& schedule, Slot first_function,
                      std::span<const HeldFunction> functions, const NodeSetup& setup);

}  // namespace asymdpop
