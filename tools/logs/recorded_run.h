#pragma once

#include <filesystem>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "tools/logs/party_log.h"

namespace asymdpop {

// The logs of one run that are at hand: all of them, one party's, or any in between.
class RecordedRun {
 public:
  // `place` is a folder with logs in or below it, one log, or empty for the latest run under runs/.
  // If it has rounds, this takes the one with that number, or for 0 the latest.
  RecordedRun(const std::string& place, std::uint32_t round);

  // Takes in the logs and lines that have appeared since. Logs keep their positions.
  // Says whether there were any.
  bool refresh();
  // Throws an Error unless some log has begun.
  void require_logs() const;
  // Throws an Error, which says how to get them, unless some log has payloads.
  void require_payloads() const;

  const std::filesystem::path& folder() const { return folder_; }
  const std::vector<PartyLog>& logs() const { return logs_; }

  // Each returns null if that log is not at hand.
  const PartyLog* agent(const std::string& name) const;
  const PartyLog* coordinator() const;
  const PartyLog* peer_of(const PartyLog& log, const LogEntry& message) const;

  // Says whether the run has a result, or its logs have ended.
  bool is_over() const;
  // Returns every agent that has a log or is named in one.
  std::set<std::string> agent_names() const;
  // Returns the latest attempt as some agent saw it, or null.
  const LoggedAttempt* last_attempt() const;
  // Says what the logs lack, in sentences. It does not miss the logs of `unexpected` agents.
  std::vector<std::string> gaps(const std::set<std::string>& unexpected = {}) const;

 private:
  void add(PartyLog log);
  void drop_values_if_infeasible();

  std::filesystem::path place_;
  std::uint32_t round_ = 0;
  std::filesystem::path folder_;
  std::vector<PartyLog> logs_;
  std::set<std::filesystem::path> paths_;
  // An agent may be named "coordinator", so the key says whether it is the real one.
  std::map<std::pair<bool, std::string>, std::size_t> positions_;
};

}  // namespace asymdpop
