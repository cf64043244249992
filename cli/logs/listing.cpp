#include "cli/logs/listing.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "cli/console/columns.h"
#include "cli/console/terminal.h"
#include "cli/logs/summary.h"
#include "common/base/text.h"
#include "tools/logs/logs_json.h"
#include "tools/logs/table_text.h"

namespace asymdpop {
namespace {

constexpr std::size_t kWidestName = 24;
constexpr std::string_view kIndent = "            ";

std::string on_one_line(std::string_view text) {
  std::string line = printable(text);
  std::ranges::replace(line, '\n', ' ');
  return line;
}

std::string padded(std::string_view text, std::size_t width) {
  return fmt::format("{:{}}", on_one_line(text), width);
}

std::string position_text(const TimedEntry& timed) {
  const LogEntry& entry = *timed.entry;
  const auto& positions = timed.log->attempts.at(entry.attempt).positions;
  // A restarted coordinator can give a new attempt an old number.
  if (!positions.contains(entry.from)) return entry.from;
  const LoggedPosition& position = positions.at(entry.from);
  return fmt::format("{} is {}{}{}", entry.from,
                     position.parent ? "below " + *position.parent : "a root",
                     position.children.empty() ? "" : ", above ", list_names(position.children));
}

std::string details_of(const TimedEntry& timed) {
  const LogEntry& entry = *timed.entry;
  if (!entry.direction && entry.type == "position") return position_text(timed);
  std::vector<std::string> parts;
  if (!entry.text.empty()) parts.push_back(entry.text);
  if (entry.cells > 0) {
    parts.push_back(fmt::format("{} for {} in {}", plural(entry.cells, "cell"), entry.from,
                                format_work_time(entry.seconds)));
  }
  for (const auto& [variable, value] : entry.assignment) {
    parts.push_back(fmt::format("{} = {}", variable, value));
  }
  if (entry.tables.size() == 1) {
    parts.push_back(describe_table(*timed.log, entry, entry.tables[0]));
  }
  if (entry.tables.size() > 1) parts.push_back(plural(entry.tables.size(), "table"));
  return on_one_line(fmt::to_string(fmt::join(parts, ", ")));
}

Style style_of(const LogEntry& entry) {
  if (entry.type == "FAILURE") return Style::red;
  if (!entry.direction) return entry.text.empty() ? Style::faint : Style::yellow;
  if (entry.control || entry.role == MessageRole::builds_tree) return Style::faint;
  return entry.tables.empty() ? Style::green : Style::cyan;
}

std::string indented(std::string_view text) {
  std::string result;
  for (const char character : text) {
    if (result.empty() || result.back() == '\n') result += kIndent;
    result += character;
  }
  return result;
}

}  // namespace

void LogListing::print_new(Logs logs) {
  const std::vector<TimedEntry> fresh = cursor_.take_new(logs);
  for (const TimedEntry& timed : fresh) {
    const std::size_t longer = std::max(timed.log->party.size(), timed.entry->peer.size());
    name_width_ = std::max(name_width_, std::min(longer, kWidestName));
    type_width_ = std::max(type_width_, std::min(timed.entry->type.size(), kWidestName));
  }
  for (const TimedEntry& timed : fresh) {
    print_output(options_.json ? to_line(line_as_json(timed, options_.cells)) + '\n'
                               : as_text(timed, logs));
    has_printed_ = true;
  }
  flush_output();
}

std::string LogListing::as_text(const TimedEntry& timed, Logs logs) const {
  const LogEntry& entry = *timed.entry;
  const bool is_message = entry.direction.has_value();
  std::string line = fmt::format(
      "{}  {} {} {}  {} {:>9}  {}", styled(fmt::format("{:10.6f}", timed.time), Style::faint),
      padded(is_message ? timed.sender() : timed.log->party, name_width_), is_message ? "->" : "  ",
      padded(is_message ? timed.receiver() : "", name_width_),
      styled(padded(entry.type, type_width_), style_of(entry)),
      is_message ? format_bytes(static_cast<double>(entry.bytes)) : "", details_of(timed));
  line.erase(line.find_last_not_of(' ') + 1);
  if (logs == Logs::complete && timed.is_undelivered()) {
    line += styled("  (not received)", Style::red);
  }
  return line + '\n' + cells_of(timed);
}

std::string LogListing::cells_of(const TimedEntry& timed) const {
  const auto [log, entry] = timed.end_with_cells();
  std::string text;
  for (const LoggedTable& table : entry.tables) {
    if (entry.tables.size() > 1) text += on_one_line(describe_table(log, entry, table)) + '\n';
    if (!options_.cells || !table.cells) continue;
    const CellSheet sheet = make_sheet(log, entry, table, options_.most_rows);
    text += columns(sheet.heading, sheet.rows);
    if (sheet.rows_left_out > 0) {
      text += fmt::format("  and {}; --rows shows more\n", plural(sheet.rows_left_out, "more row"));
    }
  }
  return indented(text);
}

}  // namespace asymdpop
