#pragma once

#include "agent/core/node.h"

// Inference for agents that stay, after Petcu and Faltings' S-DPOP (2005). The nodes keep their
// tables. After a change of costs, only the tables that are made of a changed function go up again,
// for as long as they differ. Values go down those paths, and beyond them only as far as they
// change.
namespace asymdpop {

// Requires one of the paper's algorithms. It then reuses its tables whenever the seed asks for
// that.
Algorithm with_reuse(Algorithm inference);

}  // namespace asymdpop
