#include "tools/report/lanes.h"

namespace asymdpop {
namespace {

// A pause shorter than this share of the time so far could not be seen, so it is left out.
constexpr double kFinestShareOfTime = 1e-3;

}  // namespace

std::map<std::string, Lane> lanes_of(std::span<const TimedEntry> timeline) {
  std::map<std::string, Lane> lanes;
  for (const TimedEntry& timed : timeline) {
    if (timed.log->is_coordinator) continue;
    const LogEntry& entry = *timed.entry;
    Lane& lane = lanes[timed.log->party];
    const double time = to_microsecond(timed.time);
    // In a round that keeps its tables, the work begins with one of the last three.
    if (entry.type == "START" || entry.role == MessageRole::builds_tree || entry.type == "RESUME" ||
        entry.role == MessageRole::carries_tables || entry.role == MessageRole::gives_values) {
      lane.begin = lane.begin.value_or(time);
    }
    if (entry.control && entry.type == "SEED") lane.has_reported = false;
    if (!lane.has_reported) lane.end = time;
    lane.has_reported |= entry.control && entry.type == "REPORT";
    if (entry.seconds <= 0) continue;
    const double began = to_microsecond(time - entry.seconds);
    const double finest = kFinestShareOfTime * (time - lane.begin.value_or(0));
    if (lane.work.empty() || began - lane.work.back().second > finest) {
      lane.work.emplace_back(began, time);
    }
    lane.work.back().second = time;
  }
  return lanes;
}

}  // namespace asymdpop
