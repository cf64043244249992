#pragma once

#include "agent/core/node.h"

namespace asymdpop {

// One-phase SyncABB (Grinshpoun et al. 2013): branch and bound with one token, which goes back
// through the earlier nodes after each assignment to collect their sides.
Algorithm syncabb_algorithm();

}  // namespace asymdpop
