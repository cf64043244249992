#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "common/conflict/conflict.h"
#include "common/log/log_file.h"
#include "common/problem/total_cost.h"
#include "common/tree/strategy.h"
#include "proto/launch.pb.h"

namespace asymdpop {

// A run's outcome, with what else the user is told of the run.
struct Result {
  wire::Outcome outcome;
  std::string algorithm;
  std::optional<std::filesystem::path> run_dir;
  double seconds = 0;
  Privacy privacy = Privacy::plain;
  // Only one who has the whole problem can tell these.
  std::optional<OwnCosts> own_costs;
  std::optional<Conflict> conflict;
};

// Returns the best assignment that the outcome has, which may be the optimum.
std::optional<wire::Best> best_of(const wire::Outcome& outcome);

Json assignment_json(const google::protobuf::RepeatedPtrField<wire::Assigned>& assignment);

// Returns the keys `conflict` and `conflict_is_minimal`.
Json conflict_json(const std::optional<Conflict>& conflict);

// Writes the value of the key `best`.
std::string best_json(const wire::Best& best);

// Writes the result as one object on one line, as docs/commands.md describes it.
std::string result_json(const Result& result);

// Puts the result in its run folder, if it has one. Throws an Error if that fails.
void store_result(const Result& result);

}  // namespace asymdpop
