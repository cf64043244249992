#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "cluster/launcher/fork_server.h"
#include "common/base/progress.h"
#include "common/conflict/conflict.h"
#include "common/net/stop_requests.h"
#include "common/problem/problem.h"
#include "common/problem/standing.h"
#include "proto/launch.pb.h"

namespace asymdpop {

struct ClusterOptions {
  wire::Settings settings;
  std::filesystem::path run_dir;   // If this is empty, LocalSolver makes one under runs/.
  bool keeps_logs = true;          // Only simulated parties can do without a folder.
  std::uint64_t memory_limit = 0;  // LocalSolver takes this from the settings.
  unsigned threads = 1;
  bool log_payloads = false;
  double peer_timeout = 0;
  std::uint32_t kept_rounds = 0;  // Parties that stay keep the logs of so many, and others have 0.
  double seconds_to_explain = kDefaultSecondsToExplain;
  // A request of either kind ends the whole run.
  const StopRequests* stop = nullptr;
  // Those that are set are called on the caller's thread.
  std::function<void(const std::string&)> on_note;
  OnProgress on_progress;
  OnStanding on_standing;
};

struct ClusterRun {
  wire::Outcome outcome;
  bool was_stopped = false;  // A stop request ended the run, and the outcome is a failure.
  // The agents' own results are here if the outcome's values are withheld.
  std::vector<wire::Finish> finishes;
};

// A coordinator process and a process per agent, on loopback, with throw-away keys.
class LocalCluster {
 public:
  // Make it before reading the problem, and before starting a thread. ForkServer says why.
  LocalCluster();

  // Each agent gets only its share. All processes have ended when it returns.
  ClusterRun solve(const Problem& problem, const ClusterOptions& options) &&;

 private:
  ForkServer fork_server_;
};

}  // namespace asymdpop
