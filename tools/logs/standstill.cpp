#include "tools/logs/standstill.h"

#include <algorithm>
#include <span>

#include "agent/registry/registry.h"
#include "common/base/text.h"

namespace asymdpop {
namespace {

using Entries = std::span<const LogEntry>;
using Names = std::vector<std::string>;

struct Wait {
  std::string state;
  Names awaited;
};

Wait waiting(std::string_view what, Names parties) {
  std::ranges::sort(parties);
  parties.erase(std::unique(parties.begin(), parties.end()), parties.end());
  return {fmt::format("waiting for {} from {}", what, list_names(parties)), parties};
}

bool is_control(const LogEntry& entry, std::string_view type) {
  return entry.control && entry.type == type;
}

bool has_control(Entries entries, std::string_view type) {
  return std::ranges::any_of(entries,
                             [type](const LogEntry& one) { return is_control(one, type); });
}

// Both JOIN and SEED make a party start afresh.
Entries since_last_restart(const PartyLog& log) {
  const auto fresh = std::find_if(
      log.entries.rbegin(), log.entries.rend(),
      [](const LogEntry& one) { return is_control(one, "JOIN") || is_control(one, "SEED"); });
  return Entries(log.entries)
      .last(fresh == log.entries.rend() ? 0 : fresh - log.entries.rbegin() + 1);
}

Wait coordinator_wait(const PartyLog& log, const RecordedRun& run) {
  std::uint32_t attempt = 0;
  for (const LogEntry& entry : log.entries) {
    if (is_control(entry, "SEED")) attempt = entry.attempt;
  }
  std::set<std::string> busy;
  for (const LogEntry& entry : log.entries) {
    if (entry.attempt != attempt) continue;
    if (is_control(entry, "TASK")) busy.insert(entry.peer);
    if (is_control(entry, "FINDING") || is_control(entry, "REPORT")) busy.erase(entry.peer);
  }
  if (!busy.empty()) return waiting("the answer to a task", {busy.begin(), busy.end()});
  for (const std::string_view type : {"JOIN", "READY", "REPORT"}) {
    // Once there is a seed, it waits for no agent that is absent.
    std::set<std::string> silent = attempt == 0 ? run.agent_names() : std::set<std::string>();
    for (const LogEntry& entry : log.entries) {
      if (is_control(entry, "SEED") && entry.attempt == attempt && type != "JOIN")
        silent.insert(entry.peer);
      if (is_control(entry, type) && (type == "JOIN" || entry.attempt == attempt)) {
        silent.erase(entry.peer);
      }
    }
    if (!silent.empty()) return waiting(type, {silent.begin(), silent.end()});
    if (attempt == 0) break;
  }
  return {log.plan.empty() ? "waiting for other agents to join, or planning" : "done planning"};
}

// Returns the last message between each of the agent's nodes and each other agent's. It looks
// either at those that build the tree, or at the rest.
std::map<std::pair<std::string, std::string>, const LogEntry*> last_messages(Entries entries,
                                                                             bool builds_tree) {
  std::map<std::pair<std::string, std::string>, const LogEntry*> last;
  for (const LogEntry& entry : entries) {
    if (!entry.direction || entry.control || entry.role == MessageRole::prepares) continue;
    if ((entry.role == MessageRole::builds_tree) != builds_tree) continue;
    last[entry.is_sent() ? std::pair(entry.from, entry.to) : std::pair(entry.to, entry.from)] =
        &entry;
  }
  return last;
}

std::optional<Wait> token_wait(const PartyLog& log, Entries entries, const LoggedAttempt& attempt,
                               const RecordedRun& run) {
  for (const auto& [nodes, last] : last_messages(entries, true)) {
    if (last->is_sent() && !attempt.positions.contains(nodes.first)) {
      return waiting(kDfsToken.name, {last->peer});
    }
  }
  if (!attempt.positions.empty()) return {};
  if (const PartyLog* coordinator = run.coordinator()) {
    for (const PlannedNode& node : coordinator->plan) {
      if (node.agent != log.party || !node.parent) continue;
      const auto parent = attempt.variables.find(*node.parent);
      if (parent == attempt.variables.end() || parent->second.agent == log.party) continue;
      return waiting(kDfsToken.name, {parent->second.agent});
    }
  }
  return Wait{fmt::format("waiting for {}", kDfsToken.name)};
}

Names children_with_tables_due(const PartyLog& log, Entries entries, const LoggedAttempt& attempt) {
  const auto last = last_messages(entries, false);
  Names below;
  for (const auto& [node, position] : attempt.positions) {
    for (const std::string& child : position.children) {
      const auto known = attempt.variables.find(child);
      if (known == attempt.variables.end() || known->second.agent == log.party) continue;
      const auto message = last.find({node, child});
      if (message == last.end() || message->second->role == MessageRole::asks_for_tables) {
        below.push_back(known->second.agent);
      }
    }
  }
  return below;
}

Wait inference_wait(const PartyLog& log, Entries entries, const LoggedAttempt& attempt) {
  const Names below = children_with_tables_due(log, entries, attempt);
  if (!below.empty()) return waiting("tables", below);
  const auto last = last_messages(entries, false);
  Names above;
  for (const auto& [node, position] : attempt.positions) {
    const auto message = position.parent ? last.find({node, *position.parent}) : last.end();
    if (message != last.end() && message->second->is_sent()) above.push_back(message->second->peer);
  }
  return above.empty() ? Wait{"computing"} : waiting("values", above);
}

Wait search_wait(Entries entries) {
  const auto last = std::find_if(entries.rbegin(), entries.rend(), [](const LogEntry& entry) {
    return entry.direction && !entry.control;
  });
  if (last == entries.rend()) return {"searching"};
  return {fmt::format("searching; it last {} {} {} {}", last->is_sent() ? "sent" : "received",
                      last->type, last->is_sent() ? "to" : "from", last->peer)};
}

// An agent that only waits for its next request holds nobody up.
std::optional<Wait> pruned_wait(const PartyLog& log, Entries entries,
                                const LoggedAttempt& attempt) {
  Names asked;
  bool has_work = false;
  bool has_gathered = false;
  for (const auto& [nodes, last] : last_messages(entries, false)) {
    const bool is_request = last->role == MessageRole::asks_bucket;
    if (is_request && last->is_sent()) asked.push_back(last->peer);
    has_work |= is_request;
    has_gathered |= is_request || last->role == MessageRole::answers_bucket;
  }
  if (!asked.empty()) return waiting("an answer", asked);
  for (const LogEntry& entry : entries) {
    if (is_control(entry, "TASK") || is_control(entry, "FINDING")) has_work = entry.is_received();
  }
  if (has_work) return Wait{"computing"};
  const Names below = children_with_tables_due(log, entries, attempt);
  return has_gathered || below.empty() ? std::nullopt : std::optional(waiting("tables", below));
}

// A member needs every agent's input, and then both other members for each round.
Wait secure_wait(const PartyLog& log, Entries entries, const LoggedAttempt& attempt,
                 const RecordedRun& run) {
  const bool is_member = std::ranges::count(attempt.committee, log.party) > 0;
  std::set<std::string> silent(attempt.committee.begin(), attempt.committee.end());
  if (is_member) silent.merge(run.agent_names());
  silent.erase(log.party);
  const MessageRole due = is_member ? MessageRole::gives_shares : MessageRole::gives_part_of_answer;
  for (const LogEntry& entry : entries) {
    if (entry.is_received() && entry.role == due) silent.erase(entry.peer);
  }
  if (!silent.empty()) {
    return waiting(is_member ? "shares" : "the answer", {silent.begin(), silent.end()});
  }
  Names others = attempt.committee;
  std::erase(others, log.party);
  return waiting("the next round", others);
}

std::optional<Wait> agent_wait(const PartyLog& log, const RecordedRun& run) {
  const Entries entries = since_last_restart(log);
  if (entries.empty())
    return Wait{log.attempts.empty() ? "starting" : "going on from the last round"};
  if (has_control(entries, "REPORT")) return {};
  for (const LogEntry& entry : entries) {
    if (is_control(entry, "FAILURE")) return Wait{"failed: " + entry.text};
  }
  const auto attempt = log.attempts.find(entries.front().attempt);
  // The DFS token can overtake START.
  const bool has_begun = has_control(entries, "START") || !last_messages(entries, true).empty();
  if (!has_begun || attempt == log.attempts.end()) {
    return waiting(has_control(entries, "SEED") ? "START" : "SEED", {kCoordinatorName});
  }
  if (log.is_full) return Wait{"unknown, since its log was full"};
  if (!attempt->second.committee.empty()) return secure_wait(log, entries, attempt->second, run);
  if (auto wait = token_wait(log, entries, attempt->second, run)) return wait;
  if (attempt->second.pruned) return pruned_wait(log, entries, attempt->second);
  const bool sends_tables =
      std::ranges::count(find_algorithm(attempt->second.algorithm).message_types,
                         MessageRole::carries_tables, &MessageType::role) > 0;
  return sends_tables ? inference_wait(log, entries, attempt->second) : search_wait(entries);
}

}  // namespace

std::vector<PartyState> find_standstill(const RecordedRun& run) {
  std::vector<PartyState> states;
  for (const PartyLog& log : run.logs()) {
    if (log.ending && log.ending->ran_its_course()) return {};
    const std::optional<Wait> wait =
        log.is_coordinator ? coordinator_wait(log, run) : agent_wait(log, run);
    if (wait) states.push_back({log.party, wait->state, wait->awaited, log.ending.has_value()});
  }
  std::ranges::stable_sort(states, {}, [](const PartyState& one) {
    return std::pair(one.has_ended, !one.awaited.empty());
  });
  return states;
}

}  // namespace asymdpop
