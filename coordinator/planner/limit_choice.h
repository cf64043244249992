#pragma once

#include <atomic>
#include <span>

#include "coordinator/planner/plan.h"

// Whether the agents keep their limits, or are asked for running totals.
namespace asymdpop {

bool has_limits(std::span<const Member> members);

// Tells whether the run is pruned if it has limits, and then needs no running totals for them.
bool prunes_with_limits(const wire::Settings& settings);

wire::Form form_for(const wire::Settings& settings);

// Tells whether a run with these settings cannot simply take the limits of this declaration.
bool must_reform(const wire::Declaration& declaration, const wire::Settings& settings);

// Throws an Error if a limit has several owners, and the run is not secure.
void check_joint_limits(std::span<const Member> members, const wire::Settings& settings);

// Tells whether a secure run had better take each limit of `with_limits` as one table, than take
// the running totals of the request's members.
bool limits_are_cheaper(std::span<const Member> with_limits, PlanRequest with_totals,
                        const std::atomic<bool>& cancelled);

}  // namespace asymdpop
