#include "cli/logs/listing.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <chrono>
#include <nlohmann/json.hpp>
#include <thread>

#include "cli/console/columns.h"
#include "cli/console/terminal.h"
#include "cli/logs/summary.h"
#include "cluster/run_folder/run_folder.h"
#include "common/base/text.h"
#include "tools/logs/table_text.h"

namespace asymdpop {
namespace {

using namespace std::chrono_literals;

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

std::string position_text(const Moment& moment) {
  const LogEntry& entry = *moment.entry;
  const auto& positions = moment.log->attempts.at(entry.attempt).positions;
  // A restarted coordinator can give a new attempt an old number.
  if (!positions.contains(entry.from)) return entry.from;
  const LoggedPosition& position = positions.at(entry.from);
  return fmt::format("{} is {}{}{}", entry.from,
                     position.parent ? "below " + *position.parent : "a root",
                     position.children.empty() ? "" : ", above ", list_names(position.children));
}

std::string details_of(const Moment& moment) {
  const LogEntry& entry = *moment.entry;
  if (!entry.direction && entry.type == "position") return position_text(moment);
  std::vector<std::string> parts;
  if (!entry.text.empty()) parts.push_back(entry.text);
  if (entry.cells > 0) {
    parts.push_back(fmt::format("{} for {} in {}", plural(entry.cells, "cell"), entry.from,
                                format_work_time(entry.seconds)));
  }
  for (const auto& [variable, value] : entry.assignment) {
    parts.push_back(fmt::format("{} = {}", variable, value));
  }
  if (entry.tables.size() == 1)
    parts.push_back(describe_table(*moment.log, entry, entry.tables[0]));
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

std::string as_json(const Moment& moment, bool with_cells) {
  Json line{{"agent", moment.log->party}, {"elapsed", std::round(moment.time * 1e6) / 1e6}};
  line.update(entry_as_json(*moment.log, *moment.entry, with_cells));
  return to_line(line) + '\n';
}

bool is_over(const RecordedRun& run) {
  std::error_code error;
  return std::filesystem::exists(run.folder() / kResultFile, error) ||
         (run.coordinator() != nullptr && run.coordinator()->ending) ||
         std::ranges::all_of(run.logs(),
                             [](const PartyLog& log) { return log.ending.has_value(); });
}

}  // namespace

void Listing::print_new(Logs logs) {
  std::vector<Moment> fresh = make_timeline(run_, logs);
  lines_done_.resize(run_.logs().size());
  std::erase_if(fresh, [this](const Moment& moment) {
    return !is_new(moment) || !options_.selection.allows(moment) ||
           (moment.is_echo() && !options_.json);
  });
  for (const Moment& moment : fresh) {
    const std::size_t longer = std::max(moment.log->party.size(), moment.entry->peer.size());
    name_width_ = std::max(name_width_, std::min(longer, kWidestName));
    type_width_ = std::max(type_width_, std::min(moment.entry->type.size(), kWidestName));
  }
  for (Moment& moment : fresh) {
    // A line can be read after later ones of other logs have been printed.
    moment.time = latest_time_ = std::max(moment.time, latest_time_);
    print_output(options_.json ? as_json(moment, options_.cells) : as_text(moment, logs));
    has_printed_ = true;
  }
  flush_output();
}

bool Listing::is_new(const Moment& moment) {
  std::size_t& done = lines_done_[moment.log - run_.logs().data()];
  const std::size_t place = moment.entry - moment.log->entries.data();
  if (place < done) return false;
  done = place + 1;
  return true;
}

std::string Listing::as_text(const Moment& moment, Logs logs) const {
  const LogEntry& entry = *moment.entry;
  const bool is_message = entry.direction.has_value();
  std::string line = fmt::format(
      "{}  {} {} {}  {} {:>9}  {}", styled(fmt::format("{:10.6f}", moment.time), Style::faint),
      padded(is_message ? moment.sender() : moment.log->party, name_width_),
      is_message ? "->" : "  ", padded(is_message ? moment.receiver() : "", name_width_),
      styled(padded(entry.type, type_width_), style_of(entry)),
      is_message ? format_bytes(static_cast<double>(entry.bytes)) : "", details_of(moment));
  line.erase(line.find_last_not_of(' ') + 1);
  if (logs == Logs::complete && moment.is_undelivered()) {
    line += styled("  (not received)", Style::red);
  }
  return line + '\n' + cells_of(moment);
}

std::string Listing::cells_of(const Moment& moment) const {
  // One end of a message may have logged cells that the other did not.
  const bool has_cells = std::ranges::all_of(
      moment.entry->tables, [](const LoggedTable& table) { return table.cells.has_value(); });
  const bool turns = !has_cells && moment.other_end != nullptr && moment.peer_log->has_payloads;
  const PartyLog& log = turns ? *moment.peer_log : *moment.log;
  const LogEntry& entry = turns ? *moment.other_end : *moment.entry;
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

void follow(RecordedRun& run, Listing& listing) {
  constexpr auto kPause = 200ms;
  for (auto waited = 0ms; run.logs().empty() && waited < 10s; waited += kPause) {
    std::this_thread::sleep_for(kPause);
    run.refresh();
  }
  run.require_logs();
  // The agents' last lines come just after the coordinator's.
  for (bool has_grown = true; has_grown || !is_over(run); has_grown = run.refresh()) {
    if (has_grown) listing.print_new(Logs::growing);
    std::this_thread::sleep_for(kPause);
  }
}

}  // namespace asymdpop
