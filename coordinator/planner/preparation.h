#pragma once

#include <cstdint>
#include <span>

#include "coordinator/planner/plan.h"

// The steps that every kind of plan begins with.
namespace asymdpop {

// A longer run is refused, unless it is forced.
inline constexpr double kLongestRunSeconds = 3600;

// Returns the problem as the algorithm will see it. Throws an Error if the declarations disagree or
// the algorithm cannot take them.
Structure prepare_structure(const PlanRequest& request, const AlgorithmTraits& algorithm);

// The planner sees no cost, so it guesses the width of cells from the scale.
std::uint32_t guess_cell_bytes(int decimals);

// Throws an Error if the agent's limit leaves no room for a table.
Plan::Memory memory_of(const Member& member, std::uint64_t common_limit);

// Returns the effort of merging and checking the declarations.
std::uint64_t effort_to_prepare(std::span<const Member> members);

}  // namespace asymdpop
