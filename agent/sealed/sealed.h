#pragma once

#include "agent/core/node.h"

namespace asymdpop {

// AsymDPOP with --sealed. Functions travel under one-time pads, and each variable is eliminated by
// an agent that owns no function on it, if the tree has one. docs/privacy.md says what that hides.
Algorithm sealed_asymdpop_algorithm();

}  // namespace asymdpop
