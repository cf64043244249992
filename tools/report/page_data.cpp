#include "tools/report/page_data.h"

#include <map>
#include <nlohmann/json.hpp>

#include "common/base/error.h"
#include "common/base/text.h"
#include "common/log/round_folders.h"
#include "tools/audit/audit_json.h"
#include "tools/logs/recorded_result.h"
#include "tools/logs/recorded_tree.h"
#include "tools/logs/standstill.h"
#include "tools/logs/table_text.h"
#include "tools/logs/traffic.h"
#include "tools/report/lanes.h"

namespace asymdpop {
namespace {

using Timeline = std::vector<TimedEntry>;

// These keep the page small enough for a browser.
constexpr std::size_t kMostMessages = 50'000;
constexpr std::uint64_t kMostRowsOfTable = 30;
constexpr std::uint64_t kMostRows = 100'000;

Json nodes_json(const RecordedRun& run, const RecordedResult& result) {
  Json nodes = Json::array();
  for (const PlannedNode& node : tree_of(run)) {
    Json& json = nodes.emplace_back(Json{{"variable", node.variable},
                                         {"agent", node.agent},
                                         {"pseudoParents", node.pseudo_parents},
                                         {"cut", node.cut},
                                         {"hidden", node.hidden}});
    if (node.parent) json["parent"] = *node.parent;
    if (node.site) json["site"] = *node.site;
    if (const auto value = result.assignment.find(node.variable);
        value != result.assignment.end()) {
      json["value"] = value->second;
    }
  }
  return nodes;
}

bool is_between_agents(const TimedEntry& timed) {
  return timed.entry->direction && !timed.entry->control && !timed.is_duplicate();
}

Json flows_json(const Timeline& timeline) {
  std::map<std::pair<std::string, std::string>, std::uint64_t> bytes;
  for (const TimedEntry& timed : timeline) {
    const LogEntry& entry = *timed.entry;
    if (is_between_agents(timed)) bytes[{entry.from, entry.to}] += entry.bytes;
  }
  Json flows = Json::array();
  for (const auto& [ends, total] : bytes) {
    flows.push_back({{"from", ends.first}, {"to", ends.second}, {"bytes", total}});
  }
  return flows;
}

Json table_json(const TimedEntry& timed, const LoggedTable& table, std::uint64_t& rows_left) {
  Json json{{"text", describe_table(*timed.log, *timed.entry, table)}};
  if (!table.cells || rows_left < kMostRowsOfTable) return json;
  const CellSheet sheet = make_sheet(*timed.log, *timed.entry, table, kMostRowsOfTable);
  rows_left -= sheet.rows.size();
  json["sheet"] = {{"heading", sheet.heading},
                   {"rows", sheet.rows},
                   {"valueColumns", sheet.value_columns},
                   {"rowsLeftOut", sheet.rows_left_out}};
  return json;
}

Json messages_json(const Timeline& timeline, bool with_cells, std::vector<std::string>& notes) {
  Json messages = Json::array();
  std::uint64_t rows_left = with_cells ? kMostRows : 0;
  for (const TimedEntry& timed : timeline) {
    if (!is_between_agents(timed)) continue;
    if (messages.size() == kMostMessages) {
      notes.push_back(fmt::format("This page lists the first {}; 'asymdpop logs' has the rest.",
                                  plural(kMostMessages, "message")));
      break;
    }
    const LogEntry& entry = *timed.entry;
    Json& json = messages.emplace_back(Json{{"time", to_microsecond(timed.time)},
                                            {"type", entry.type},
                                            {"sender", timed.sender()},
                                            {"receiver", timed.receiver()},
                                            {"from", entry.from},
                                            {"to", entry.to},
                                            {"bytes", entry.bytes}});
    if (entry.role == MessageRole::builds_tree) json["buildsTree"] = true;
    if (timed.is_undelivered()) json["undelivered"] = true;
    if (!entry.assignment.empty()) json["assignment"] = entry.assignment;
    for (const LoggedTable& table : entry.tables) {
      json["tables"].push_back(table_json(timed, table, rows_left));
    }
  }
  if (with_cells && rows_left < kMostRowsOfTable) {
    notes.emplace_back("This page had no room for the cells of later tables.");
  }
  return messages;
}

Json agents_json(const RecordedRun& run, const Timeline& timeline) {
  Traffic traffic = count_traffic(run, timeline, {});
  std::map<std::string, Lane> lanes = lanes_of(timeline);
  Json agents = Json::array();
  for (const std::string& name : run.agent_names()) {
    const Traffic::Party& party = traffic.parties[name];
    Json& json = agents.emplace_back(Json{{"name", name},
                                          {"sent", party.sent.messages},
                                          {"sentBytes", party.sent.bytes},
                                          {"received", party.received.messages},
                                          {"receivedBytes", party.received.bytes},
                                          {"cells", party.cells_visited},
                                          {"computing", party.seconds_computing}});
    if (const Lane& lane = lanes[name]; lane.begin) {
      json["lane"] = {{"begin", *lane.begin}, {"end", lane.end}, {"work", lane.work}};
    }
  }
  return agents;
}

Json standings_json(const Timeline& timeline) {
  Json standings = Json::array();
  for (const TimedEntry& timed : timeline) {
    const LogEntry& entry = *timed.entry;
    if (!entry.bound) continue;
    standings.push_back({{"time", to_microsecond(timed.time)},
                         {"cost", entry.cost ? Json(*entry.cost) : Json()},
                         {"bound", *entry.bound},
                         {"text", entry.text}});
  }
  return standings;
}

Json standstill_json(const RecordedRun& run) {
  Json states = Json::array();
  for (const PartyState& party : find_standstill(run)) {
    states.push_back(
        {{"party", party.name}, {"state", party.state}, {"hasEnded", party.has_ended}});
  }
  return states;
}

// The rest of the page is worth having where no audit is possible, unless one was asked for.
Json audit_json(const RecordedRun& run, const privacy::ProblemReader& read_problem) {
  try {
    return audit_as_json(privacy::audit_run(run, read_problem), false);
  } catch (const Error& error) {
    if (read_problem) throw;
    return {{"error", error.what()}};
  }
}

// What an agent knows of the run from its own answer and its own log.
Json own_json(const RecordedRun& run, const RecordedResult& result) {
  const LoggedAttempt* attempt = run.last_attempt();
  Json own{
      {"agent", result.agent.value()}, {"values", Json::array()}, {"exposures", Json::array()}};
  if (result.own_cost) own["cost"] = *result.own_cost;
  for (const auto& [name, value] : result.assignment) {
    const bool is_known = attempt != nullptr && attempt->variables.contains(name);
    own["values"].push_back({{"variable", name},
                             {"value", value},
                             {"agent", is_known ? attempt->variables.at(name).agent : ""}});
  }
  if (attempt == nullptr) return own;
  own["revealsOwn"] = attempt->reveals_own;
  own["attempts"] = run.logs().front().attempts.size();
  for (const PlannedExposure& exposure : attempt->planned_exposure) {
    own["exposures"].push_back({{"constraint", exposure.function}, {"to", exposure.to}});
  }
  return own;
}

std::string title_of(const RecordedRun& run) {
  std::error_code error;
  const std::filesystem::path folder = std::filesystem::canonical(run.folder(), error);
  return (round_of(folder) ? "round " : "") + folder.filename().string();
}

}  // namespace

Json page_data(const RecordedRun& run, const privacy::ProblemReader& read_problem,
               bool with_cells) {
  const Timeline timeline = make_timeline(run);
  const RecordedResult result = read_result(run);
  const std::vector<std::string> gaps = run.gaps(
      result.agent ? run.agent_names() : std::set(result.absent.begin(), result.absent.end()));
  std::vector<std::string> notes;
  Json data{{"title", title_of(run)},
            {"status", result.status},
            {"error", result.error},
            {"absent", result.absent},
            {"seconds", result.seconds.value_or(timeline.empty() ? 0 : timeline.back().time)},
            {"nodes", nodes_json(run, result)},
            {"flows", flows_json(timeline)},
            {"agents", agents_json(run, timeline)},
            {"messages", messages_json(timeline, with_cells, notes)},
            {"standings", standings_json(timeline)},
            {"standstill", standstill_json(run)},
            {"audit", audit_json(run, read_problem)}};
  if (result.agent) data["own"] = own_json(run, result);
  if (result.cost) data["cost"] = *result.cost;
  if (const LoggedAttempt* attempt = run.last_attempt()) {
    data["algorithm"] = attempt->algorithm;
    data["sealed"] = attempt->sealed;
    data["pruned"] = attempt->pruned;
    data["searches"] = attempt->searches;
    if (!attempt->committee.empty()) data["committee"] = attempt->committee;
    data["maximize"] = attempt->maximize;
  }
  data["gaps"] = gaps;
  if (with_cells) notes.emplace_back("This page holds private costs. Take care who gets it.");
  data["notes"] = notes;
  return data;
}

}  // namespace asymdpop
