#pragma once

#include <optional>
#include <string>

#include "common/conflict/conflict.h"
#include "common/problem/share.h"
#include "proto/control.pb.h"

namespace asymdpop {

// How a run ended for one agent, with what it works out from its own file and sends to nobody.
struct OwnResult {
  wire::Finish finish;
  std::optional<std::string> cost;   // Its own functions cost this, written exactly.
  std::optional<Conflict> conflict;  // This is set if its own file is already infeasible.
};

OwnResult own_result_of(wire::Finish finish, const Share& share, double seconds_to_explain);

// Writes it as one object on one line, as docs/party-files.md describes it. An agent that could not
// start has no name and no folder.
std::string own_result_json(const OwnResult& result, const std::optional<std::string>& agent = {},
                            const std::optional<std::string>& run_dir = {});

// Keeps that in the run folder, for its owner's eyes. An earlier one gets a number. Throws an Error
// if that fails.
void store_own_result(const OwnResult& result, const std::string& agent,
                      const std::string& run_dir);
void set_aside_answer(const std::string& agent, const std::string& run_dir);

}  // namespace asymdpop
