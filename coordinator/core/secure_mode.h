#pragma once

#include "coordinator/core/run_mode.h"

namespace asymdpop {

// The coordinator only introduces the agents to the committee, and adds up the parts of the total.
RunMode secure_mode();

}  // namespace asymdpop
