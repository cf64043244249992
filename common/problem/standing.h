#pragma once

#include <functional>
#include <optional>
#include <string>

#include "proto/control.pb.h"

namespace asymdpop {

// Is told when a pruned run finds a better assignment or bound, and now and again between. It may
// be empty.
using OnStanding = std::function<void(const wire::Standing&)>;

// Returns |cost - bound| / |cost|, or nothing if either is lacking or that is infinite.
std::optional<double> gap_of(const wire::Standing& standing);

// Describes it, as in "best 120, bound 90, gap 25%". Requires a bound.
std::string to_string(const wire::Standing& standing);

}  // namespace asymdpop
