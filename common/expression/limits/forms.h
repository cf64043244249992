#pragma once

#include "common/problem/problem.h"

// A problem is read with limits, and then given the form that its run takes. Each function also
// takes one agent's share, and its Errors name a constraint that may be private.
namespace asymdpop::expression {

// No limit is left: each is a chain of running totals, or one table. The owner of a resource gets
// the terms of all its users.
Problem with_running_totals(Problem problem);

// Does that for shared limits only, so that each agent need hold only the parts on its variables.
Problem with_shared_totals(Problem problem);

// Does that but for joint limits, and for those that would have too many totals.
Problem for_secure_elimination(Problem problem);

// No running total is left: there are only limits and tables.
Problem for_search(Problem problem);

// Leaves out the running totals, and the functions on them.
Problem without_totals(Problem problem);

}  // namespace asymdpop::expression
