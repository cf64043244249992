#pragma once

#include "agent/core/node.h"

// Secure mode. Every agent splits its costs into secret shares and gives them to a committee of
// three agents, which eliminates all variables on shares and opens only the answer.
// docs/secure.md has the protocol. Read this folder in this order:
//
//   secure.cpp            Any agent's part: it gives its shares, and puts its answer together.
//   input.cpp             How costs become shares.
//   committee_member.cpp  A member's part: what it checks, and all that it opens.
//   elimination.cpp       Bucket elimination on shares, and the choice of values.
//
// A search takes the place of the last. It is in agent/annealing.
namespace asymdpop {

Algorithm secure_algorithm();

}  // namespace asymdpop
