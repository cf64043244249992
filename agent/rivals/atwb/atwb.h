#pragma once

#include "agent/core/node.h"

namespace asymdpop {

// ATWB (Grinshpoun et al. 2013): the current partial assignment (CPA) moves on at once, while
// copies of it collect bounds from both the earlier and the later nodes.
Algorithm atwb_algorithm();

}  // namespace asymdpop
