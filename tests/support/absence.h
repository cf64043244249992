#pragma once

#include <gtest/gtest.h>

#include <cstdint>

#include "cluster/simulator/simulator.h"

namespace asymdpop {

// Gives every variable a value for its agent's absence, and makes agents optional or absent at
// random, but never the last one or, in a secure run, the last three: they are its committee.
void make_some_absent(Problem& problem, SimulationOptions& options, std::uint64_t seed);

// Checks the outcome against brute force on the whole problem, with the absent agents' variables
// held at those values and without the functions that only they had.
testing::AssertionResult is_optimal_without_absent(const Problem& problem, wire::Outcome outcome);

}  // namespace asymdpop
