#pragma once

#include <vector>

#include "tools/logs/recorded_run.h"

namespace asymdpop {

// A line of some log, in its place among those of all logs.
struct Moment {
  const PartyLog* log = nullptr;
  const LogEntry* entry = nullptr;
  double time = 0;                      // Seconds since the first line, on one common clock.
  const PartyLog* peer_log = nullptr;   // Of a message, if that log is at hand.
  const LogEntry* other_end = nullptr;  // The same message in that log.

  // A message is in two logs, and counts where it was sent, unless that line is missing.
  bool is_echo() const { return entry->is_received() && other_end != nullptr; }
  // Sent, but missing from a log that would show it.
  bool is_undelivered() const;

  const std::string& sender() const { return entry->is_sent() ? log->party : entry->peer; }
  const std::string& receiver() const { return entry->is_sent() ? entry->peer : log->party; }
};

enum class Logs { complete, growing };

// Merges the logs so that each keeps its order and no message arrives before it was sent, whatever
// the clocks said. Of growing logs, it leaves out what follows a sending that is yet to be read.
// The result is valid until `run` is refreshed.
std::vector<Moment> make_timeline(const RecordedRun& run, Logs logs = Logs::complete);

}  // namespace asymdpop
