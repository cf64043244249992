#pragma once

#include <gtest/gtest.h>

#include <cstdint>

#include "cluster/simulator/simulator.h"

namespace asymdpop {

struct CheckedRounds {
  testing::AssertionResult verdict = testing::AssertionSuccess();
  int resumed = 0;  // So many rounds went on with the tables of the last.
  unsigned faults = 0;
};

// Has the parties stay through random changes to costs, rules, scopes, variables and who is
// present. Whenever they are at rest, the last round must have the optimum of brute force, and
// every agent that is present must have its part of that.
CheckedRounds check_rounds(Problem problem, SimulationOptions options, std::uint64_t seed,
                           int changes);

}  // namespace asymdpop
