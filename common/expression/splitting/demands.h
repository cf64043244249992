#pragma once

#include "common/expression/splitting/trace.h"
#include "common/expression/tabulate.h"

namespace asymdpop::expression {

// Returns only if the traced program fails for no combination at all. If it fails for one, this
// throws the FileError that the whole table gives there. If that stays open, it is `too_large`.
void check_demands(const Application& application, Trace& trace);

}  // namespace asymdpop::expression
