#pragma once

#include <span>
#include <string>

#include "tools/logs/standstill.h"
#include "tools/logs/traffic.h"

namespace asymdpop {

// Finer than `format_duration`, since most steps take less than a millisecond.
std::string format_work_time(double seconds);

std::string traffic_as_text(const Traffic& traffic);

// Empty if there are no standings. Unless `in_full`, a long list is cut.
std::string standstill_as_text(std::span<const Standing> standings, bool in_full);

Json summary_as_json(const Traffic& traffic, std::span<const Standing> standings,
                     const std::vector<std::string>& gaps);

}  // namespace asymdpop
