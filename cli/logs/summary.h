#pragma once

#include <span>
#include <string>

#include "tools/logs/standstill.h"
#include "tools/logs/traffic.h"

namespace asymdpop {

// This is finer than `format_duration`, since most steps take less than a millisecond.
std::string format_work_time(double seconds);

std::string traffic_as_text(const Traffic& traffic);

// The text is empty if there are no states. Unless `in_full`, a long list is cut.
std::string standstill_as_text(std::span<const PartyState> states, bool in_full);

}  // namespace asymdpop
