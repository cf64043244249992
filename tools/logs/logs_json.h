#pragma once

#include <span>
#include <string>
#include <vector>

#include "common/base/error.h"
#include "tools/logs/standstill.h"
#include "tools/logs/timeline.h"
#include "tools/logs/traffic.h"

// The JSON forms of a run's logs, which docs/inspecting.md describes.
namespace asymdpop {

// Returns the line as it was written, with its party and its time on the common clock.
Json line_as_json(const TimedEntry& timed, bool with_cells);

Json summary_as_json(const Traffic& traffic, std::span<const PartyState> states,
                     const std::vector<std::string>& gaps);

Json error_as_json(const Error& error);

}  // namespace asymdpop
