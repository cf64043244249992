#pragma once

#include <string>
#include <vector>

#include "tools/logs/recorded_run.h"

namespace asymdpop {

// Where a party stood when its log stopped.
struct PartyState {
  std::string name;
  std::string state;                 // An example is "waiting for tables from cafe".
  std::vector<std::string> awaited;  // It waits for these parties.
  bool has_ended = false;            // Otherwise it was killed, or is still running.
};

// Returns the parties that had not done their part, with the likely culprits first. There are none
// if the run reached an answer.
std::vector<PartyState> find_standstill(const RecordedRun& run);

}  // namespace asymdpop
