#pragma once

#include <span>
#include <string>
#include <vector>

#include "coordinator/planner/declarations.h"
#include "proto/launch.pb.h"

namespace asymdpop {

// Throws an Error unless `agents` can make a committee: the one that the settings name, if any.
void check_committee(const wire::Settings& settings, const std::vector<std::string>& agents);

// Returns the committee that the settings name, or else the one that an agent's file pins. Failing
// both, it takes agents without variables first, and then those with the most memory.
std::vector<AgentIndex> choose_committee(const wire::Settings& settings,
                                         std::span<const Member> members);

}  // namespace asymdpop
