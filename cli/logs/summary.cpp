#include "cli/logs/summary.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "cli/console/columns.h"
#include "cli/console/terminal.h"
#include "common/base/text.h"

namespace asymdpop {
namespace {

constexpr std::size_t kMostParties = 20;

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

std::string standstill_as_text(std::span<const PartyState> states, bool in_full) {
  if (states.empty()) return "";
  std::vector<Row> rows;
  for (const PartyState& party : states) {
    if (!in_full && rows.size() == kMostParties) break;
    rows.push_back({party.name, party.has_ended ? "ended" : "breaks off", party.state});
  }
  const std::size_t left_out = states.size() - rows.size();
  return fmt::format(
      "\n{} A log breaks off if its party was killed or is still running.\n\n{}{}",
      styled("The run has no answer.", Style::yellow),
      columns({"party", "its log", "last state"}, rows),
      left_out == 0 ? "" : fmt::format("  and {} more, which --all lists\n", left_out));
}

}  // namespace asymdpop
