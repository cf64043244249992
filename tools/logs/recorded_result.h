#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "tools/logs/recorded_run.h"

namespace asymdpop {

struct RecordedResult {
  std::string status;  // It is empty if the run has not ended.
  std::string error;
  std::optional<std::string> cost;  // It is text, so that no digit is lost.
  std::optional<double> seconds;
  std::vector<std::string> absent;
  // These are set if it is the answer of the one agent whose log is at hand.
  std::optional<std::string> agent;
  std::optional<std::string> own_cost;
  std::map<std::string, std::string> assignment;  // Without a proof, it is the best so far.
};

// Reads result.json, or a lone agent's answer, or else as much as the logs show. Throws an Error if
// the file is damaged or of a newer format.
RecordedResult read_result(const RecordedRun& run);

}  // namespace asymdpop
