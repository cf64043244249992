#include "tools/logs/traffic.h"

#include <tuple>

namespace asymdpop {

// Both ends count each kind of message on a link. Either log may be absent or have stopped early,
// so the larger count stands.
Traffic count_traffic(const RecordedRun& run, std::span<const TimedEntry> timeline,
                      const Selection& selection) {
  Traffic traffic;
  std::map<std::tuple<std::string, std::string, std::string>, std::map<Direction, Volume>> counts;
  for (const TimedEntry& timed : timeline) {
    const LogEntry& entry = *timed.entry;
    if (!selection.allows(timed)) continue;
    if (entry.direction) {
      counts[{timed.sender(), timed.receiver(), entry.type}][*entry.direction].add(
          {1, entry.bytes});
    } else if (entry.type == "compute") {
      traffic.parties[timed.log->party].cells_visited += entry.cells;
      traffic.parties[timed.log->party].seconds_computing += entry.seconds;
    }
  }
  for (const PartyLog& log : run.logs()) {
    for (const Omitted& omitted : log.omitted) {
      if (!selection.allows_message(log.party, omitted.peer, omitted.type)) continue;
      std::tuple key(log.party, omitted.peer, omitted.type);
      if (omitted.direction == Direction::received) std::swap(std::get<0>(key), std::get<1>(key));
      counts[key][omitted.direction].add({omitted.messages, omitted.bytes});
    }
  }
  for (auto& [key, by_end] : counts) {
    const auto& [sender, receiver, type] = key;
    const Volume& sent = by_end[Direction::sent];
    const Volume& received = by_end[Direction::received];
    const Volume& volume = sent.messages >= received.messages ? sent : received;
    traffic.parties[sender].sent.add(volume);
    traffic.parties[receiver].received.add(volume);
    Traffic::Link& link = traffic.links[{sender, receiver}];
    link.volume.add(volume);
    link.messages_by_type[type] += volume.messages;
  }
  return traffic;
}

}  // namespace asymdpop
