#pragma once

#include <cstdint>
#include <span>

#include "coordinator/planner/plan.h"

// The steps that every kind of plan begins with.
namespace asymdpop {

// A longer run is refused, unless it is forced.
inline constexpr double kLongestRunSeconds = 3600;

// Throws an Error if the agent's limit leaves no room for a table.
Plan::Memory memory_of(const Member& member, std::uint64_t common_limit);

// Returns the effort of merging and checking the declarations.
std::uint64_t effort_to_prepare(std::span<const Member> members);

}  // namespace asymdpop
