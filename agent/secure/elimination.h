#pragma once

#include <functional>
#include <vector>

#include "agent/secure/limit_sums.h"

// Bucket elimination on shares. Nothing here opens anything. What a task takes by reference must
// outlive it.
namespace asymdpop::secure {

template <typename Word>
struct Eliminated {
  sharing::Shared<Word> optimum;
  // Each step has the outcomes of its matches, with a bit for each cell of its result.
  std::vector<sharing::SharedBits> outcomes;
};

// This is told of each chunk's step, and its number of result cells.
using OnChunk = std::function<void(const Circuit::Step& step, std::uint64_t cells)>;

// Runs the circuit on the tables of its functions.
template <typename Word>
sharing::Task<Eliminated<Word>> eliminate_all(sharing::Member& member, const Circuit& circuit,
                                              WordWidth width,
                                              std::vector<sharing::Shared<Word>> functions,
                                              const LimitTerms& terms, OnChunk on_chunk);

// Returns for each rank a bit for each value, which is set for the best one.
sharing::Task<std::vector<sharing::SharedBits>> choose_values(
    sharing::Member& member, const Circuit& circuit, std::vector<sharing::SharedBits> outcomes);

}  // namespace asymdpop::secure
