#pragma once

#include <map>
#include <span>
#include <string>

#include "tools/logs/selection.h"

namespace asymdpop {

struct Volume {
  std::uint64_t messages = 0;
  std::uint64_t bytes = 0;

  void add(const Volume& more) {
    messages += more.messages;
    bytes += more.bytes;
  }
};

// Totals of the selected lines, and of the messages that full logs only counted.
struct Traffic {
  struct Party {
    Volume sent;
    Volume received;
    std::uint64_t cells_visited = 0;
    double seconds_computing = 0;
  };

  struct Link {
    Volume volume;
    std::map<std::string, std::uint64_t> messages_by_type;
  };

  std::map<std::string, Party> parties;
  // The key is the sender and the receiver.
  std::map<std::pair<std::string, std::string>, Link> links;
};

Traffic count_traffic(const RecordedRun& run, std::span<const TimedEntry> timeline,
                      const Selection& selection);

}  // namespace asymdpop
