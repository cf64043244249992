#pragma once

#include "agent/core/node.h"

namespace asymdpop {

// DPOP on private events as variables (Maheswaran et al. 2004): an agent has a mirror of each other
// agent's variable that its functions name, tied to the original by a hard equality.
Algorithm peav_dpop_algorithm();

}  // namespace asymdpop
