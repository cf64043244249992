#pragma once

#include "common/expression/splitting/trace.h"
#include "common/expression/tabulate.h"

namespace asymdpop::expression {

// Runs the program once, with an unknown for each variable, and returns its result as a formula.
// Throws an Error if that cannot be done.
Object trace_program(const Application& application, Trace& trace);

}  // namespace asymdpop::expression
