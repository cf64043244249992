#pragma once

#include <span>
#include <vector>

#include "coordinator/core/seeds.h"
#include "coordinator/planner/plan.h"

namespace asymdpop {

// What the coordinator does differently where agents compute on a tree, and where a committee does.
struct RunMode {
  std::vector<wire::Seed> (*make_seeds)(const Plan& plan, std::span<const Contact> contacts);
  // Throws an Error if the agents' digests show that their copies of a function differ.
  void (*check_ready)(const Structure& structure, std::span<const Member> members,
                      std::span<const wire::Ready* const> digests);
  // Throws ProtocolError unless the report is one that the agent should give.
  void (*check_report)(const Plan& plan, AgentIndex agent, const wire::Report& report);
  wire::Outcome (*combine_reports)(const Plan& plan, std::span<const wire::Report* const> reports);
  // Returns the next width to plan for, if the costs need wider cells.
  std::uint32_t (*wider_than)(std::uint32_t cell_bytes);
};

}  // namespace asymdpop
