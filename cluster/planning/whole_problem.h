#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "common/base/progress.h"
#include "common/problem/problem.h"
#include "coordinator/planner/plan.h"
#include "proto/launch.pb.h"

// Planning for a caller that holds the whole problem, and so needs no agents to declare it.
namespace asymdpop {

// Returns what each agent would tell the coordinator, if all had this memory limit.
std::vector<Member> members_of(const Problem& problem, std::uint64_t memory_limit);

// Gives the problem the form that a run with these settings takes, as its agents would if they were
// asked, and notes in the settings that they need not be. Throws an Error that names a constraint.
Problem in_form_for(Problem problem, wire::Settings& settings);

// Makes the plan of the full tables for solving on this machine, or on a larger one if the
// settings' memory limit is more than this one has. Throws an Error as `make_plan` does.
Plan plan_problem(const Problem& problem, const wire::Settings& settings,
                  OnProgress on_progress = {});

// Makes the pruned plan likewise, if solving with these settings would follow one.
std::optional<Plan> plan_pruning(const Problem& problem, const wire::Settings& settings,
                                 OnProgress on_progress = {});

}  // namespace asymdpop
