#pragma once

#include "common/log/log_file.h"
#include "coordinator/planner/plan.h"

namespace asymdpop {

// `plan --json` prints this, and the coordinator logs it. See docs/commands.md.
Json to_json(const Plan& plan);
Json plan_line(const Plan& plan);

// Describes what a pruned plan begins with.
Json pruning_json(const Plan& plan, const wire::Settings& settings);

}  // namespace asymdpop
