#include "tools/logs/party_log.h"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "agent/registry/registry.h"
#include "common/base/error.h"
#include "common/base/text.h"
#include "tools/logs/log_text.h"

namespace asymdpop {
namespace {

using Names = std::vector<std::string>;

constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";
constexpr std::uint64_t kMostCells = std::uint64_t{1} << 62;

// Returns null where `object` has no such member, which a loop then takes for an empty list.
const Json& member(const Json& object, const char* key) {
  static const Json kNone;
  const auto found = object.find(key);
  return found == object.end() ? kNone : *found;
}

std::optional<std::string> name_at(const Json& object, const char* key) {
  const Json& name = member(object, key);
  return name.is_null() ? std::nullopt : std::optional(name.get<std::string>());
}

std::optional<Extent> cells_of(const Json& object) {
  const Json& cells = member(object, "cells");
  return cells.is_array() ? std::optional(Extent{cells.at(0), cells.at(1)}) : std::nullopt;
}

LoggedTable table_of(const Json& json) {
  LoggedTable table{.cell_bytes = json.value("cell_bytes", 0U),
                    .padded = json.value("padded", false),
                    .cells_omitted = json.value("cells_omitted", false),
                    .cells = cells_of(json),
                    .raw_cells = cells_of(member(json, "raw"))};
  for (const Json& variable : json.at("variables")) {
    LoggedTable::Axis axis{variable, json.at("sizes").at(table.axes.size())};
    const Json& fixed = member(json, "fixed");
    if (fixed.contains(axis.variable)) axis.fixed = fixed.at(axis.variable).get<std::uint64_t>();
    expect(axis.size > 0 && axis.size <= kMostCells / table.cell_count(), "an impossible size");
    table.axes.push_back(std::move(axis));
  }
  return table;
}

LoggedAttempt attempt_of(const Json& line) {
  LoggedAttempt attempt{line.at("algorithm"),
                        line.at("sealed"),
                        line.at("decimals"),
                        line.at("maximize"),
                        line.value("costs_checksum", ""),
                        line.value("committee", Names()),
                        line.value("pruned", false),
                        line.value("search", false),
                        line.value("reveal", "") == "own",
                        line.value("absent", Names()),
                        line.value("resumed", false)};
  expect(attempt.decimals >= 0 && attempt.decimals <= kMostDecimals, "impossible decimals");
  for (const Json& variable : line.at("variables")) {
    LoggedVariable& known = attempt.variables[variable.at("name")];
    known = {variable.at("agent"), variable.value("hidden", false)};
    for (const Json& value : member(variable, "values")) known.values.push_back(value_of(value));
  }
  for (const Json& exposure : member(line, "planned_exposure")) {
    attempt.planned_exposure.push_back({exposure.at("function"), exposure.at("to").get<Names>()});
  }
  return attempt;
}

std::vector<PlannedNode> plan_of(const Json& line) {
  std::vector<PlannedNode> nodes;
  for (const Json& node : line.at("tree")) {
    nodes.push_back({node.at("variable"), node.at("agent"), name_at(node, "parent"),
                     node.at("pseudo_parents").get<Names>(), name_at(node, "site"),
                     node.value("cut", false), node.value("hidden", false)});
  }
  return nodes;
}

LoggedEnd ending_of(const Json& line) {
  LoggedEnd ending{line.at("status"), name_at(line, "error").value_or("")};
  if (line.contains("private_entries")) {
    ending.entropy = EntropyCounts{line.at("private_entries"), line.at("entries_revealed"),
                                   line.at("entries_learnt")};
  }
  return ending;
}

Omitted omitted_of(const Json& line) {
  const bool is_sent = line.contains("sent_to");
  return {is_sent ? Direction::sent : Direction::received,
          line.at(is_sent ? "sent_to" : "received_from"), line.at("message_type"),
          line.at("messages"), line.at("total_bytes")};
}

void take_header(const Json& line, LogEntry& entry, PartyLog& log) {
  if (const auto version = line.at("format_version").get<std::int64_t>();
      version > kLogFormatVersion) {
    throw bad_input("{}:{}: the log has format {}, and this asymdpop reads up to {}; upgrade it",
                    log.path.string(), entry.line, version, kLogFormatVersion);
  }
  entry.type = "start";
  entry.text =
      fmt::format("{}process {}", log.party.empty() ? "" : "again, as ", line.value("pid", 0));
  log.party = line.at("agent");
  log.has_payloads = line.value("payloads", false);
  log.splits_constraints = line.value("splits_constraints", false);
  log.ending.reset();
}

// A log of a later version may name an algorithm or a message that this one lacks.
MessageRole role_of(const LogEntry& entry, const PartyLog& log) {
  if (entry.type == kDfsToken.name) return kDfsToken.role;
  const auto attempt = log.attempts.find(entry.attempt);
  for (const Algorithm& algorithm : all_algorithms()) {
    if (attempt != log.attempts.end() && algorithm.traits.name != attempt->second.algorithm) {
      continue;
    }
    if (const MessageType* type = algorithm.find_type(entry.type)) return type->role;
  }
  return MessageRole::other;
}

void take_message(const Json& line, LogEntry& entry, PartyLog& log) {
  entry.direction = line.at("direction") == "sent" ? Direction::sent : Direction::received;
  entry.type = line.at("type");
  entry.peer = line.at("peer");
  entry.bytes = line.at("bytes");
  entry.control = line.value("control", false);
  entry.sequence = line.value("sequence", std::uint64_t{0});
  entry.from = line.value("from", "");
  entry.to = line.value("to", "");
  for (const auto& assigned : member(line, "assignment").items()) {
    entry.assignment.emplace_back(assigned.key(), to_string(value_of(assigned.value())));
  }
  if (!entry.control) entry.role = role_of(entry, log);
  if (entry.control && entry.type == "JOIN") log.is_coordinator = entry.is_received();
}

// Events of later versions are kept by name.
void take_event(const Json& line, LogEntry& entry, PartyLog& log) {
  const std::string& event = entry.type = line.at("event");
  entry.from = line.value("node", "");
  if (event == "attempt") {
    const LoggedAttempt attempt = attempt_of(line);
    log.attempts.insert_or_assign(entry.attempt, attempt);
    entry.text = fmt::format("{}, with {}{}", entry.attempt, attempt.algorithm,
                             attempt.sealed ? ", sealed" : "");
    if (attempt.pruned) entry.text += ", pruned";
    if (!attempt.committee.empty()) {
      entry.text += fmt::format(", {}on shares held by {}", attempt.searches ? "searching " : "",
                                list_names(attempt.committee));
    }
  } else if (event == "position") {
    log.attempts[entry.attempt].positions[entry.from] = {name_at(line, "parent"),
                                                         line.at("pseudo_parents").get<Names>(),
                                                         line.at("children").get<Names>()};
  } else if (event == "compute") {
    entry.seconds = line.at("seconds");
    entry.cells = line.at("cells");
  } else if (event == "standing") {
    if (!member(line, "cost").is_null()) entry.cost = line.at("cost").get<double>();
    entry.bound = line.at("bound").get<double>();
  } else if (event == "plan") {
    log.plan = plan_of(line);
    entry.text = fmt::format("{}{} on {}", line.value("pruned", false) ? "pruned " : "",
                             line.value("algorithm", ""), plural(log.plan.size(), "variable"));
  } else if (event == "omitted") {
    const Omitted& omitted = log.omitted.emplace_back(omitted_of(line));
    entry.text = fmt::format("{} {} {}", plural(omitted.messages, omitted.type + " message"),
                             omitted.direction == Direction::sent ? "to" : "from", omitted.peer);
  } else if (event == "end") {
    const LoggedEnd& ending = log.ending.emplace(ending_of(line));
    entry.text = ending.status + (ending.error.empty() ? "" : ": ") + ending.error;
  }
  log.is_full |= event == "full";
}

void take_line(std::string_view text, Extent extent, PartyLog& log) {
  const Json line = Json::parse(with_cells_set_aside(text, extent.offset));
  LogEntry entry{.line = log.lines_read, .extent = extent};
  if (line.contains("format_version")) take_header(line, entry, log);
  expect(!log.party.empty(), "it comes before the header");
  entry.time = line.at("time");
  entry.attempt = line.value("attempt", log.entries.empty() ? 0U : log.entries.back().attempt);
  entry.text = line.value("text", entry.text);
  for (const Json& table : member(line, "tables")) entry.tables.push_back(table_of(table));
  if (line.contains("direction")) {
    take_message(line, entry, log);
  } else if (entry.type.empty()) {
    take_event(line, entry, log);
  }
  log.entries.push_back(std::move(entry));
}

template <typename Parse>
auto read_first(const PartyLog& log, Extent extent, std::uint64_t count, Parse parse) {
  constexpr std::uint64_t kLongestCell = 40;
  if (count < extent.length / kLongestCell) extent.length = count * kLongestCell;
  auto cells = parse(read_extent(log.path, extent), count);
  if (!cells) {
    throw bad_input("{}: the cells at byte {} are damaged; get a fresh copy of the log",
                    log.path.string(), extent.offset);
  }
  return std::move(*cells);
}

}  // namespace

Value value_of(const Json& json) {
  if (json.is_boolean()) return json.get<bool>();
  if (json.is_number_integer()) return json.get<std::int64_t>();
  if (json.is_number()) return json.get<double>();
  return json.is_null() ? "null" : json.get<std::string>();
}

std::uint64_t LoggedTable::cell_count() const {
  std::uint64_t count = 1;
  for (const Axis& axis : axes) count *= axis.size;
  return count;
}

void read_new_lines(PartyLog& log) {
  std::ifstream file = open_log(log.path);
  file.seekg(static_cast<std::streamoff>(log.bytes_read));
  log.is_cut_short = false;
  for (std::string text; std::getline(file, text);) {
    // A last line may lack only its line feed.
    if (file.eof() && !Json::accept(with_cells_set_aside(text, 0))) {
      log.is_cut_short = true;
      return;
    }
    const Extent extent{log.bytes_read, text.size()};
    log.bytes_read += text.size() + (file.eof() ? 0 : 1);
    if (!std::exchange(log.lacks_line_feed, file.eof())) ++log.lines_read;
    if (text.find_first_not_of(" \r") == std::string::npos || text == kByteOrderMark) continue;
    try {
      take_line(text, extent, log);
    } catch (const Json::exception&) {
      log.damaged_lines.push_back(log.lines_read);
    } catch (const ProtocolError&) {
      log.damaged_lines.push_back(log.lines_read);
    }
  }
}

Json entry_as_json(const PartyLog& log, const LogEntry& entry, bool with_cells) {
  const std::string text = read_extent(log.path, entry.extent);
  Json line = Json::parse(with_cells ? text : with_cells_set_aside(text, 0), nullptr, false);
  if (!line.is_object()) {
    throw bad_input("{}:{}: the line is damaged; get a fresh copy of the log", log.path.string(),
                    entry.line);
  }
  if (!with_cells) line.erase("payload");
  if (with_cells || entry.tables.empty()) return line;
  for (Json& table : line.at("tables")) {
    table.erase("cells");
    table.erase("raw");
  }
  return line;
}

std::vector<Cost> read_cells(const PartyLog& log, const LoggedTable& table, std::uint64_t most) {
  return read_first(log, table.cells.value(), std::min(most, table.cell_count()), parse_cells);
}

std::vector<SealedCell> read_sealed_cells(const PartyLog& log, const LoggedTable& table,
                                          std::uint64_t most) {
  return read_first(log, (table.padded ? table.cells : table.raw_cells).value(),
                    std::min(most, table.cell_count()), parse_sealed_cells);
}

}  // namespace asymdpop
