#pragma once

#include <cstdint>
#include <string>

namespace asymdpop {

// Returns a problem file small enough for brute force, with private prices and one or two
// constraints on all variables. Those are sums, counts and rules in the many ways that people write
// them.
std::string random_model(std::uint64_t seed);

// Returns a cost or a rule on p, q, r, s and u, as a line of YAML. It divides, indexes or reads a
// name under a guard that may or may not be enough.
std::string random_hazard(std::uint64_t seed);

}  // namespace asymdpop
