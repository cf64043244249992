#pragma once

#include <string>
#include <vector>

#include "tools/logs/recorded_run.h"

namespace asymdpop {

// Where a party stood when its log stopped.
struct Standing {
  std::string party;
  std::string state;                 // "waiting for UTILSET from cafe"
  std::vector<std::string> awaited;  // Parties.
  bool has_ended = false;            // Otherwise it was killed, or is still running.
};

// Nothing if the run reached an answer. Otherwise the parties that had not done their part, with
// the likely culprits first.
std::vector<Standing> find_standstill(const RecordedRun& run);

}  // namespace asymdpop
