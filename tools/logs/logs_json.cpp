#include "tools/logs/logs_json.h"

#include <nlohmann/json.hpp>

namespace asymdpop {

Json line_as_json(const TimedEntry& timed, bool with_cells) {
  Json line{{"agent", timed.log->party}, {"elapsed", to_microsecond(timed.time)}};
  line.update(entry_as_json(*timed.log, *timed.entry, with_cells));
  return line;
}

Json summary_as_json(const Traffic& traffic, std::span<const PartyState> states,
                     const std::vector<std::string>& gaps) {
  Json agents = Json::array();
  for (const auto& [name, party] : traffic.parties) {
    agents.push_back({{"name", name},
                      {"messages_sent", party.sent.messages},
                      {"bytes_sent", party.sent.bytes},
                      {"messages_received", party.received.messages},
                      {"bytes_received", party.received.bytes},
                      {"cells_visited", party.cells_visited},
                      {"seconds_computing", party.seconds_computing}});
  }
  Json links = Json::array();
  for (const auto& [ends, link] : traffic.links) {
    links.push_back({{"from", ends.first},
                     {"to", ends.second},
                     {"messages", link.volume.messages},
                     {"bytes", link.volume.bytes},
                     {"types", link.messages_by_type}});
  }
  Json unfinished = Json::array();
  for (const PartyState& party : states) {
    unfinished.push_back({{"name", party.name},
                          {"state", party.state},
                          {"waiting_for", party.awaited},
                          {"ended", party.has_ended}});
  }
  return {{"format_version", kLogFormatVersion},
          {"agents", agents},
          {"links", links},
          {"unfinished", unfinished},
          {"caveats", gaps}};
}

Json error_as_json(const Error& error) {
  return {{"format_version", kLogFormatVersion},
          {"status", to_string(error.status())},
          {"error", error.what()}};
}

}  // namespace asymdpop
