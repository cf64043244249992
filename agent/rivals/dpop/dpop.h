#pragma once

#include "agent/core/node.h"

namespace asymdpop {

// DPOP (Petcu and Faltings 2005) made to fit private functions the naive way: owners hand them to
// the lowest variable of the scope, which can then eliminate itself.
Algorithm dpop_algorithm();

}  // namespace asymdpop
