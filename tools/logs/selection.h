#pragma once

#include <string>
#include <vector>

#include "tools/logs/timeline.h"

namespace asymdpop {

// Which lines to look at. An empty list allows anything.
struct Selection {
  std::vector<std::string> agents;
  std::vector<std::string> peers;  // The other end of a message.
  std::vector<std::string> types;  // Of messages and events, in either case.
  bool with_routine = false;  // Also the coordinator's messages, and events that all runs have.

  bool allows_message(const std::string& one, const std::string& other,
                      std::string_view type) const;
  bool allows(const Moment& moment) const;

  // Throws an Error if it names a party that the run does not have.
  void check_names(const RecordedRun& run) const;
};

}  // namespace asymdpop
