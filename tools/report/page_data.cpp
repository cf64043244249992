#include "tools/report/page_data.h"

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "common/base/text.h"
#include "tools/audit/audit_view.h"
#include "tools/logs/recorded_result.h"
#include "tools/logs/standstill.h"
#include "tools/logs/table_text.h"
#include "tools/logs/traffic.h"

namespace asymdpop {
namespace {

using Timeline = std::vector<Moment>;

// These keep the page small enough for a browser.
constexpr std::size_t kMostMessages = 50'000;
constexpr std::uint64_t kMostRowsOfTable = 30;
constexpr std::uint64_t kMostRows = 100'000;
constexpr double kFinestShareOfTime = 1e-3;

double to_microsecond(double seconds) { return std::round(seconds * 1e6) / 1e6; }

// The coordinator's plan or, without it, the part of the tree that the agents at hand know.
std::vector<PlannedNode> tree_of(const RecordedRun& run) {
  if (const PartyLog* log = run.coordinator(); log != nullptr && !log->plan.empty()) {
    return log->plan;
  }
  std::map<std::string, PlannedNode> nodes;
  for (const PartyLog& log : run.logs()) {
    if (log.attempts.empty()) continue;
    const LoggedAttempt& attempt = log.attempts.rbegin()->second;
    const auto node = [&](const std::string& name) -> PlannedNode& {
      const auto known = attempt.variables.find(name);
      const LoggedVariable variable =
          known == attempt.variables.end() ? LoggedVariable() : known->second;
      const PlannedNode blank{.variable = name, .agent = variable.agent, .hidden = variable.hidden};
      return nodes.try_emplace(name, blank).first->second;
    };
    for (const auto& [name, position] : attempt.positions) {
      node(name).pseudo_parents = position.pseudo_parents;
      if (position.parent) node(name).parent = node(*position.parent).variable;
      for (const std::string& above : position.pseudo_parents) node(above);
      for (const std::string& child : position.children) node(child).parent = name;
    }
  }
  std::vector<PlannedNode> tree;
  tree.reserve(nodes.size());
  for (auto& [name, node] : nodes) tree.push_back(std::move(node));
  return tree;
}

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

bool is_between_agents(const Moment& moment) {
  return moment.entry->direction && !moment.entry->control && !moment.is_echo();
}

Json flows_json(const Timeline& timeline) {
  std::map<std::pair<std::string, std::string>, std::uint64_t> bytes;
  for (const Moment& moment : timeline) {
    const LogEntry& entry = *moment.entry;
    if (is_between_agents(moment)) bytes[{entry.from, entry.to}] += entry.bytes;
  }
  Json flows = Json::array();
  for (const auto& [ends, total] : bytes) {
    flows.push_back({{"from", ends.first}, {"to", ends.second}, {"bytes", total}});
  }
  return flows;
}

Json table_json(const Moment& moment, const LoggedTable& table, std::uint64_t& rows_left) {
  Json json{{"text", describe_table(*moment.log, *moment.entry, table)}};
  if (!table.cells || rows_left < kMostRowsOfTable) return json;
  const CellSheet sheet = make_sheet(*moment.log, *moment.entry, table, kMostRowsOfTable);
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
  for (const Moment& moment : timeline) {
    if (!is_between_agents(moment)) continue;
    if (messages.size() == kMostMessages) {
      notes.push_back(fmt::format("This page lists the first {}; 'asymdpop logs' has the rest.",
                                  plural(kMostMessages, "message")));
      break;
    }
    const LogEntry& entry = *moment.entry;
    Json& json = messages.emplace_back(Json{{"time", to_microsecond(moment.time)},
                                            {"type", entry.type},
                                            {"sender", moment.sender()},
                                            {"receiver", moment.receiver()},
                                            {"from", entry.from},
                                            {"to", entry.to},
                                            {"bytes", entry.bytes}});
    if (moment.is_undelivered()) json["undelivered"] = true;
    if (!entry.assignment.empty()) json["assignment"] = entry.assignment;
    for (const LoggedTable& table : entry.tables) {
      json["tables"].push_back(table_json(moment, table, rows_left));
    }
  }
  if (with_cells && rows_left < kMostRowsOfTable) {
    notes.emplace_back("This page had no room for the cells of later tables.");
  }
  return messages;
}

// An agent takes part from START, or a DFS token that overtakes it, to its REPORT, or for as long
// as its log shows.
struct Lane {
  std::optional<double> begin;
  double end = 0;
  bool has_reported = false;
  std::vector<std::pair<double, double>> work;
};

std::map<std::string, Lane> lanes_of(const Timeline& timeline) {
  std::map<std::string, Lane> lanes;
  for (const Moment& moment : timeline) {
    if (moment.log->is_coordinator) continue;
    const LogEntry& entry = *moment.entry;
    Lane& lane = lanes[moment.log->party];
    const double time = to_microsecond(moment.time);
    if (entry.type == "START" || entry.role == MessageRole::builds_tree) {
      lane.begin = lane.begin.value_or(time);
    }
    if (entry.control && entry.type == "SEED") lane.has_reported = false;
    if (!lane.has_reported) lane.end = time;
    lane.has_reported |= entry.control && entry.type == "REPORT";
    if (entry.seconds <= 0) continue;
    const double began = to_microsecond(time - entry.seconds);
    const double finest = kFinestShareOfTime * (time - lane.begin.value_or(0));
    if (lane.work.empty() || began - lane.work.back().second > finest) {
      lane.work.emplace_back(began, time);
    }
    lane.work.back().second = time;
  }
  return lanes;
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

Json standstill_json(const RecordedRun& run) {
  Json standings = Json::array();
  for (const Standing& standing : find_standstill(run)) {
    standings.push_back(
        {{"party", standing.party}, {"state", standing.state}, {"hasEnded", standing.has_ended}});
  }
  return standings;
}

// The rest of the page is worth having where no audit is possible, unless one was asked for.
Json audit_json(const RecordedRun& run, const std::string& problem_file) {
  try {
    return audit_as_json(privacy::audit_run(run, problem_file), false);
  } catch (const Error& error) {
    if (!problem_file.empty()) throw;
    return {{"error", error.what()}};
  }
}

std::string title_of(const RecordedRun& run) {
  std::error_code error;
  return std::filesystem::canonical(run.folder(), error).filename().string();
}

}  // namespace

Json page_data(const RecordedRun& run, const std::string& problem_file, bool with_cells) {
  const Timeline timeline = make_timeline(run);
  const RecordedResult result = read_result(run);
  std::vector<std::string> notes = run.gaps();
  Json data{{"title", title_of(run)},
            {"status", result.status},
            {"error", result.error},
            {"seconds", result.seconds.value_or(timeline.empty() ? 0 : timeline.back().time)},
            {"nodes", nodes_json(run, result)},
            {"flows", flows_json(timeline)},
            {"agents", agents_json(run, timeline)},
            {"messages", messages_json(timeline, with_cells, notes)},
            {"standstill", standstill_json(run)},
            {"audit", audit_json(run, problem_file)}};
  if (result.cost) data["cost"] = *result.cost;
  if (const LoggedAttempt* attempt = run.last_attempt()) {
    data["algorithm"] = attempt->algorithm;
    data["sealed"] = attempt->sealed;
    data["maximize"] = attempt->maximize;
  }
  if (with_cells) notes.emplace_back("This page holds private costs. Take care who gets it.");
  data["notes"] = notes;
  return data;
}

}  // namespace asymdpop
