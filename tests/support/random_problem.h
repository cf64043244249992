#pragma once

#include <cstdint>

#include "common/problem/problem.h"

namespace asymdpop {

// A problem small enough for brute force that draws on the whole model: agents with several
// variables or none, owned and shared functions of arity 0 to 3, mixed domain sizes, forests,
// both objectives, and negative, decimal, large and infinite costs.
Problem random_general_problem(std::uint64_t seed);

// The same with limits on unary and binary terms: rules, equalities, priced, shared and joint ones.
// About a tenth are infeasible.
Problem random_problem_with_limits(std::uint64_t seed);

// The general model with more variables and functions, some of which tie one variable to another.
Problem random_wide_problem(std::uint64_t seed);

// The same, within the paper's model: an agent per variable, and unary and binary functions that
// belong to an agent of their scope or are shared.
Problem random_binary_problem(std::uint64_t seed);

}  // namespace asymdpop
