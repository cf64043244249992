#pragma once

#include <map>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "tools/logs/timeline.h"

namespace asymdpop {

// An agent's row in the page's timeline. It takes part from START, or a DFS token that overtakes
// it, to its REPORT, or for as long as its log shows.
struct Lane {
  std::optional<double> begin;
  double end = 0;
  bool has_reported = false;
  std::vector<std::pair<double, double>> work;  // It computed during these spans.
};

// Returns the lane of each agent that has a log.
std::map<std::string, Lane> lanes_of(std::span<const TimedEntry> timeline);

}  // namespace asymdpop
