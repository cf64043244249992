#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "agent/core/agent.h"
#include "agent/registry/registry.h"
#include "common/base/progress.h"
#include "common/net/stop_requests.h"
#include "common/problem/problem.h"
#include "common/problem/standing.h"
#include "proto/launch.pb.h"

namespace asymdpop {

// The chance of each fault at each delivery, until `most` have happened.
struct Faults {
  double lose_message = 0;
  double restart_agent = 0;
  double restart_coordinator = 0;
  unsigned most = 0;
  double lose_optional_agent = 0;  // It is lost for good.
};

struct Simulation;

// What happens between two rounds.
struct Changes {
  Problem problem;  // It has no new agent. One that it lacks is left with nothing.
  std::set<std::string> absent;
};

struct SimulationOptions {
  wire::Settings settings = default_settings();
  std::uint64_t delivery_seed = 0;
  std::uint64_t memory_limit = std::uint64_t{4} << 30;  // Each agent has this much.
  unsigned threads = 1;
  std::optional<std::filesystem::path> run_dir;  // Where to write the logs, if anywhere.
  bool log_payloads = false;
  bool measures_disclosure = false;  // Logging payloads implies this.
  // The run ends as `timeout` once any agent's NCLO, or the number of deliveries, passes these.
  std::uint64_t most_nclo = UINT64_MAX;
  std::uint64_t most_deliveries = UINT64_MAX;
  Faults faults;
  std::set<std::string> optional;      // The run can go on without these agents,
  std::set<std::string> absent;        // and these never start.
  const StopRequests* stop = nullptr;  // A request of either kind ends the run.

  std::function<void(const std::string& agent, AgentOptions&)> on_agent_start;
  // Each of these hooks sees a message as it is delivered, and may change it.
  std::function<void(const std::string& from, const std::string& to, PeerMessage&)> on_peer_message;
  std::function<void(const std::string& from, wire::ToCoordinator&)> on_to_coordinator;
  std::function<void(const std::string& to, wire::ToAgent&)> on_to_agent;
  std::function<void(const std::string&)> on_note;
  OnProgress on_progress;
  OnStanding on_standing;
  // With this the parties stay. It is called whenever they have come to rest, and ends the
  // simulation by returning nothing. They then write no logs.
  std::function<std::optional<Changes>(const Simulation&)> between_rounds;
};

struct Simulation {
  wire::Outcome outcome;
  std::vector<wire::Finish> finishes;  // This is what each agent was left with.
  double entropy_loss = 0;             // This is 0 unless disclosure was measured.
  unsigned faults = 0;
  bool was_stopped = false;  // A stop request ended the run, and the outcome is a failure.
};

// Runs the product's own agents and coordinator in this thread. Each channel keeps its order, and
// the delivery seed picks the channel that goes next. Throws an Error only if the settings
// name no algorithm, or a log cannot be opened.
Simulation simulate(const Problem& problem, const SimulationOptions& options);

}  // namespace asymdpop
