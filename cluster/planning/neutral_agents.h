#pragma once

#include "common/problem/problem.h"
#include "proto/launch.pb.h"

namespace asymdpop {

// Returns the problem with enough agents for the settings. If a committee needs more than it has,
// they are neutral, named as in the settings' committee or else "neutral". Throws an Error if that
// committee is wrong.
Problem with_neutral_agents(Problem problem, const wire::Settings& settings);

}  // namespace asymdpop
