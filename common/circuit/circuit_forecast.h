#pragma once

#include "common/circuit/circuit.h"
#include "common/sharing/traffic.h"

namespace asymdpop {

// Returns what the committee sends among itself in a run that has an answer. `copies` is the number
// of further copies of shared functions.
sharing::Traffic committee_traffic(const Circuit& circuit, WordWidth width, std::size_t copies,
                                   bool opens_total);

// Returns a bound on the memory that one member takes for the circuit, besides the owners' inputs.
double committee_memory(const Circuit& circuit, WordWidth width);

// Each member visits this many joint cells.
double joint_cells(const Circuit& circuit);

}  // namespace asymdpop
