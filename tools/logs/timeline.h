#pragma once

#include <cmath>
#include <string>
#include <utility>
#include <vector>

#include "tools/logs/recorded_run.h"

namespace asymdpop {

// A line of some log, in its place among those of all logs.
struct TimedEntry {
  const PartyLog* log = nullptr;
  const LogEntry* entry = nullptr;
  double time = 0;                      // It counts seconds from the first line of all.
  const PartyLog* peer_log = nullptr;   // A message has this if its peer's log is at hand.
  const LogEntry* other_end = nullptr;  // This is the same message in that log.

  // A message is in two logs, and counts where it was sent, unless that line is missing.
  bool is_duplicate() const { return entry->is_received() && other_end != nullptr; }
  // Says whether it was sent, but is missing from a log that would show it.
  bool is_undelivered() const;
  // One end of a message may have logged cells that the other did not.
  std::pair<const PartyLog&, const LogEntry&> end_with_cells() const;

  const std::string& sender() const { return entry->is_sent() ? log->party : entry->peer; }
  const std::string& receiver() const { return entry->is_sent() ? entry->peer : log->party; }
};

inline double to_microsecond(double seconds) { return std::round(seconds * 1e6) / 1e6; }

enum class Logs { complete, growing };

// Merges the logs so that each keeps its order and no message arrives before it was sent, whatever
// the clocks said. Of growing logs, it leaves out what follows a sending that is yet to be read.
// The result is valid until `run` is refreshed.
std::vector<TimedEntry> make_timeline(const RecordedRun& run, Logs logs = Logs::complete);

}  // namespace asymdpop
