#include "cli/logs/summary.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <nlohmann/json.hpp>

#include "cli/console/columns.h"
#include "cli/console/terminal.h"
#include "common/base/text.h"

namespace asymdpop {
namespace {

constexpr std::size_t kMostStandings = 20;

std::string count_text(std::uint64_t count) { return format_count(static_cast<double>(count)); }
std::string bytes_text(const Volume& volume) {
  return format_bytes(static_cast<double>(volume.bytes));
}

}  // namespace

std::string format_work_time(double seconds) {
  return seconds < 0.01 ? fmt::format("{:.2f} ms", seconds * 1000) : format_duration(seconds);
}

std::string traffic_as_text(const Traffic& traffic) {
  std::vector<Row> parties;
  for (const auto& [name, party] : traffic.parties) {
    const bool has_computed = party.cells_visited > 0;
    parties.push_back({name, count_text(party.sent.messages), bytes_text(party.sent),
                       count_text(party.received.messages), bytes_text(party.received),
                       has_computed ? count_text(party.cells_visited) : "-",
                       has_computed ? format_work_time(party.seconds_computing) : "-"});
  }
  std::vector<Row> links;
  for (const auto& [ends, link] : traffic.links) {
    std::vector<std::string> types;
    for (const auto& [type, count] : link.messages_by_type) {
      types.push_back(fmt::format("{} {}", count_text(count), type));
    }
    links.push_back(
        {ends.first, ends.second, bytes_text(link.volume), fmt::to_string(fmt::join(types, ", "))});
  }
  return columns({"agent", "sent", "bytes", "received", "bytes", "cells visited", "computing"},
                 parties) +
         '\n' + columns({"from", "to", "bytes", "messages"}, links);
}

std::string standstill_as_text(std::span<const Standing> standings, bool in_full) {
  if (standings.empty()) return "";
  std::vector<Row> rows;
  for (const Standing& standing : standings) {
    if (!in_full && rows.size() == kMostStandings) break;
    rows.push_back({standing.party, standing.has_ended ? "ended" : "breaks off", standing.state});
  }
  const std::size_t left_out = standings.size() - rows.size();
  return fmt::format(
      "\n{} A log breaks off if its party was killed or is still running.\n\n{}{}",
      styled("The run has no answer.", Style::yellow),
      columns({"party", "its log", "last state"}, rows),
      left_out == 0 ? "" : fmt::format("  and {} more, which --all lists\n", left_out));
}

Json summary_as_json(const Traffic& traffic, std::span<const Standing> standings,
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
  for (const Standing& standing : standings) {
    unfinished.push_back({{"name", standing.party},
                          {"state", standing.state},
                          {"waiting_for", standing.awaited},
                          {"ended", standing.has_ended}});
  }
  return {{"format_version", kLogFormatVersion},
          {"agents", agents},
          {"links", links},
          {"unfinished", unfinished},
          {"caveats", gaps}};
}

}  // namespace asymdpop
