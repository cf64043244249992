#pragma once

#include <string>
#include <vector>

#include "common/problem/problem.h"

namespace asymdpop {

// All that one agent may know: its variables, its own functions, the shared functions on its
// variables, and the other variables that those name.
struct Share {
  std::string agent;
  Problem problem;
};

// Returns one share per agent, in the order of `agents_of`. A shared constant goes to the first
// agent.
std::vector<Share> split_into_shares(const Problem& problem);

}  // namespace asymdpop
