#pragma once

#include <span>

#include "common/problem/cost.h"
#include "coordinator/planner/plan.h"
#include "proto/launch.pb.h"

namespace asymdpop {

// Throws ProtocolError unless the report gives each of the agent's nodes one value of its domain.
void check_report(const Plan& plan, AgentIndex agent, const wire::Report& report,
                  bool has_hidden_values);

// Returns the answer that the agents' checked reports make up. `total` may be kForbidden.
wire::Outcome answer_of(const Plan& plan, Cost total, std::span<const wire::Report* const> reports);

// Returns the same, given the position of each variable's value in the order of the structure.
wire::Outcome answer_of(const Structure& structure, Cost total,
                        std::span<const std::uint32_t> values);

wire::Outcome failed_outcome(const Error& error);

Error timed_out(double seconds, bool has_best);

// Adds up the agents' counters, but takes the largest NCLO, table sizes and memory.
wire::Counters total_counters(const wire::Outcome& outcome);

}  // namespace asymdpop
