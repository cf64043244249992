#include "tools/logs/recorded_run.h"

#include <algorithm>
#include <functional>

#include "cluster/run_folder/run_folder.h"
#include "common/base/error.h"
#include "common/base/text.h"
#include "common/log/round_folders.h"

namespace asymdpop {
namespace {

namespace fs = std::filesystem;

// This is deep enough for gathered/HOST/runs/TIME/logs/AGENT.jsonl.
constexpr int kDeepestFolder = 4;

fs::path latest_run() {
  std::error_code error;
  std::optional<std::pair<fs::file_time_type, fs::path>> latest;
  for (const fs::directory_entry& folder : fs::directory_iterator(kRunsFolder, error)) {
    // The folder's own time will not do, since writing a report changes it.
    const fs::path agent_logs = agent_log_path(folder, "").parent_path();
    for (const fs::path& sign :
         {coordinator_log_path(folder), agent_logs, folder / fs::path(kRoundsFolder)}) {
      const std::pair found(fs::last_write_time(sign, error), folder.path());
      if (!error && found > latest) latest = found;
    }
  }
  if (latest) return latest->second;
  throw bad_input("there is no run under {}/; name a run folder, or make one with 'asymdpop solve'",
                  kRunsFolder);
}

struct FoundLogs {
  std::set<fs::path> paths;  // They are in no round's folder.
  std::multimap<std::uint32_t, fs::path> rounds;
};

FoundLogs find_logs(const fs::path& place) {
  std::error_code error;
  if (fs::is_regular_file(place, error)) return {{place}};
  FoundLogs found;
  for (fs::recursive_directory_iterator next(place, error), end; !error && next != end;
       next.increment(error)) {
    const std::optional<std::uint32_t> round = round_of(*next);
    if (round) found.rounds.emplace(*round, *next);
    if (round || next.depth() == kDeepestFolder) next.disable_recursion_pending();
    if (next->path().extension() == ".jsonl") found.paths.insert(next->path());
  }
  if (!error || error == std::errc::no_such_file_or_directory) return found;
  throw bad_input("cannot search {} for logs: {}; name a run folder that you can read",
                  place.string(), error.message());
}

std::set<fs::path> find_logs(const fs::path& place, std::uint32_t round) {
  FoundLogs found = find_logs(place);
  if (round == 0) return std::move(found.paths);
  std::set<fs::path> paths;
  for (const auto& [number, folder] : found.rounds) {
    if (number == round) paths.merge(find_logs(folder).paths);
  }
  return paths;
}

// Returns 0 if there are no rounds, and none is asked for.
std::uint32_t choose_round(const fs::path& place, std::uint32_t asked_for) {
  const std::multimap<std::uint32_t, fs::path> rounds = find_logs(place).rounds;
  if (asked_for == 0) return rounds.empty() ? 0 : rounds.rbegin()->first;
  if (rounds.contains(asked_for)) return asked_for;
  if (rounds.empty()) {
    throw bad_input("{} has no rounds, which only parties with --stay have; leave out --round",
                    place.string());
  }
  throw bad_input("{} has no round {}; choose one from {} to {}, and see --keep-rounds",
                  place.string(), asked_for, rounds.begin()->first, rounds.rbegin()->first);
}

bool is_in_logs_folder(const fs::path& log) { return log.parent_path().filename() == "logs"; }

fs::path folder_of(const fs::path& place, std::uint32_t round) {
  std::error_code error;
  if (round > 0 && fs::exists(round_folder(place, round), error)) return round_folder(place, round);
  if (!fs::is_regular_file(place, error)) return place;
  const fs::path folder = (is_in_logs_folder(place) ? place.parent_path() : place).parent_path();
  return folder.empty() ? "." : folder;
}

bool omits_cells(const PartyLog& log) {
  return std::ranges::any_of(log.entries, [](const LogEntry& entry) {
    return std::ranges::any_of(entry.tables, &LoggedTable::cells_omitted);
  });
}

}  // namespace

RecordedRun::RecordedRun(const std::string& place, std::uint32_t round)
    : place_(place.empty() ? latest_run() : fs::path(place)),
      round_(choose_round(place_, round)),
      folder_(folder_of(place_, round_)) {
  refresh();
}

bool RecordedRun::refresh() {
  bool has_grown = false;
  for (PartyLog& log : logs_) {
    const std::uint64_t before = log.bytes_read;
    read_new_lines(log);
    has_grown |= log.bytes_read > before;
  }
  for (const fs::path& path : find_logs(place_, round_)) {
    if (paths_.contains(path)) continue;
    PartyLog log{.path = path,
                 .is_coordinator =
                     path == coordinator_log_path(path.parent_path()) && !is_in_logs_folder(path)};
    read_new_lines(log);
    if (log.party.empty()) continue;
    add(std::move(log));
    has_grown = true;
  }
  drop_values_if_infeasible();
  return has_grown;
}

// A part of the problem that has no conflict may still have chosen values, but they are no answer.
void RecordedRun::drop_values_if_infeasible() {
  const auto is_infeasible = [](const PartyLog& log) {
    return log.ending && log.ending->status == "infeasible";
  };
  if (std::ranges::none_of(logs_, is_infeasible)) return;
  for (PartyLog& log : logs_) {
    for (LogEntry& entry : log.entries) {
      if (entry.role != MessageRole::gives_values) continue;
      entry.assignment.clear();
      entry.text = "no answer: the problem is infeasible";
    }
  }
}

void RecordedRun::add(PartyLog log) {
  const auto [known, is_new] =
      positions_.try_emplace({log.is_coordinator, log.party}, logs_.size());
  if (!is_new) {
    throw bad_input("{} and {} are both logs of {}; name a folder that holds a single run",
                    logs_[known->second].path.string(), log.path.string(), log.party);
  }
  paths_.insert(log.path);
  logs_.push_back(std::move(log));
}

void RecordedRun::require_logs() const {
  if (!logs_.empty()) return;
  std::error_code error;
  throw bad_input("{} {}; name a run folder, such as the one that 'asymdpop solve' prints",
                  place_.string(), fs::exists(place_, error) ? "holds no log" : "does not exist");
}

void RecordedRun::require_payloads() const {
  if (std::ranges::any_of(logs_, &PartyLog::has_payloads)) return;
  throw bad_input(
      "the logs in {} do not hold the costs that were sent; run 'asymdpop solve' or 'asymdpop "
      "agent' again with --log-payloads",
      folder_.string());
}

const PartyLog* RecordedRun::agent(const std::string& name) const {
  const auto found = positions_.find({false, name});
  return found == positions_.end() ? nullptr : &logs_[found->second];
}

const PartyLog* RecordedRun::coordinator() const {
  const auto found = positions_.lower_bound({true, ""});
  return found == positions_.end() ? nullptr : &logs_[found->second];
}

const PartyLog* RecordedRun::peer_of(const PartyLog& log, const LogEntry& message) const {
  return message.control && !log.is_coordinator ? coordinator() : agent(message.peer);
}

bool RecordedRun::is_over() const {
  std::error_code error;
  return fs::exists(folder_ / kResultFile, error) ||
         (coordinator() != nullptr && coordinator()->ending) ||
         std::ranges::all_of(logs_, [](const PartyLog& log) { return log.ending.has_value(); });
}

std::set<std::string> RecordedRun::agent_names() const {
  std::set<std::string> names;
  for (const PartyLog& log : logs_) {
    if (!log.is_coordinator) names.insert(log.party);
    for (const LogEntry& entry : log.entries) {
      if (entry.direction && entry.control == log.is_coordinator) names.insert(entry.peer);
    }
    for (const auto& [number, attempt] : log.attempts) {
      for (const auto& [name, variable] : attempt.variables) names.insert(variable.agent);
    }
  }
  return names;
}

const LoggedAttempt* RecordedRun::last_attempt() const {
  const std::pair<const std::uint32_t, LoggedAttempt>* last = nullptr;
  for (const PartyLog& log : logs_) {
    for (const auto& attempt : log.attempts) {
      if (last == nullptr || attempt.first > last->first) last = &attempt;
    }
  }
  return last == nullptr ? nullptr : &last->second;
}

std::vector<std::string> RecordedRun::gaps(const std::set<std::string>& unexpected) const {
  std::vector<std::string> gaps;
  const auto say = [&gaps](std::string_view what, const std::vector<std::string>& names) {
    if (!names.empty()) gaps.push_back(fmt::format("{}: {}.", what, list_names(names)));
  };
  const auto parties = [this](auto has_gap) {
    std::vector<std::string> names;
    for (const PartyLog& log : logs_) {
      if (std::invoke(has_gap, log)) names.push_back(log.party);
    }
    return names;
  };
  std::vector<std::string> absent;
  std::vector<std::string> damaged;
  for (const std::string& name : agent_names()) {
    if (agent(name) == nullptr && !unexpected.contains(name)) absent.push_back(name);
  }
  for (const PartyLog& log : logs_) {
    for (const std::uint64_t line : log.damaged_lines) {
      damaged.push_back(fmt::format("{}:{}", log.path.string(), line));
    }
  }
  say("Agents whose logs are not here", absent);
  say("Logs that filled up, and only counted later messages", parties(&PartyLog::is_full));
  say("Logs that had no room for the cells of some tables", parties(omits_cells));
  say("Logs that end in the middle of a line", parties(&PartyLog::is_cut_short));
  say("Damaged lines that were skipped", damaged);
  return gaps;
}

}  // namespace asymdpop
