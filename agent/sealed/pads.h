#pragma once

#include <string>

#include "agent/core/pair_keys.h"
#include "common/table/table.h"
#include "proto/asymdpop.pb.h"

// These put one-time pads on functions and take them off. All randomness is libsodium's.
namespace asymdpop {

// The sum of some functions on one scope, each under a pad. Its cells are SealedCells, and its
// variables are in rank order.
struct PaddedTable {
  Table table;
  wire::Pads pads;
};

// Returns `function` under a fresh pad, whose key only the holder of `opener_key` can read.
PaddedTable pad(const Table& function, const std::string& opener_key, PairKeys& keys,
                const MemoryBudget& budget);

// Adds `addend` to `sum`, which may still be empty. Requires equal dimensions otherwise.
void add_padded(PaddedTable& sum, PaddedTable addend, const MemoryBudget& budget);

// Returns the raw sum, which is all that the opener sees. Throws ProtocolError if a key was not
// sealed to this agent.
Table remove_pads(const PaddedTable& padded, PairKeys& keys, const MemoryBudget& budget);

// Returns the costs that a raw sum stands for. Throws an Error if one is too large to hold.
Table costs_in(const Table& raw_sum, const MemoryBudget& budget);

}  // namespace asymdpop
