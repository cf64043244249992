#pragma once

#include <string>
#include <vector>

#include "tools/logs/timeline.h"

namespace asymdpop {

// Which lines to look at. An empty list allows anything.
struct Selection {
  std::vector<std::string> agents;
  std::vector<std::string> peers;  // One of these is at the other end of a message.
  std::vector<std::string> types;  // They name messages or events, in either case.
  // This also allows the coordinator's messages, and the events that all runs have.
  bool with_routine = false;

  bool allows_message(const std::string& one, const std::string& other,
                      std::string_view type) const;
  bool allows(const TimedEntry& timed) const;

  // Throws an Error if it names a party that the run does not have.
  void check_names(const RecordedRun& run) const;
};

}  // namespace asymdpop
