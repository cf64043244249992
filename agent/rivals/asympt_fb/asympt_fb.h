#pragma once

#include "agent/core/node.h"

namespace asymdpop {

// AsymPT-FB (Litov and Meisels 2017): forward bounding on a pseudo-tree, whose branches are
// searched side by side.
Algorithm asympt_fb_algorithm();

}  // namespace asymdpop
