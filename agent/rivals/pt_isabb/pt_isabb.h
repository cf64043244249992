#pragma once

#include "agent/core/node.h"

namespace asymdpop {

// PT-ISABB (Deng et al. 2019): inference with tables of at most k_p dimensions gives the lower
// bounds for a search of the pseudo-tree.
Algorithm pt_isabb_algorithm();

}  // namespace asymdpop
