#pragma once

#include <cstdint>
#include <filesystem>

#include "cluster/launcher/fork_server.h"
#include "common/problem/problem.h"
#include "proto/launch.pb.h"

namespace asymdpop {

struct ClusterOptions {
  wire::Settings settings;
  std::filesystem::path run_dir;
  std::uint64_t memory_limit = 0;
  unsigned threads = 1;
  bool log_payloads = false;
  double peer_timeout = 0;
};

struct ClusterRun {
  wire::Outcome outcome;
  int stop_signal = 0;  // The signal that ended the run, if one did.
};

// The memory that is left for tables once this machine runs `agents` processes. Throws an Error if
// it cannot hold that many.
std::uint64_t memory_left_for_tables(std::size_t agents);

// A coordinator process and a process per agent, on loopback, with throw-away keys.
class LocalCluster {
 public:
  // Make it before reading the problem: see ForkServer.
  LocalCluster();

  // Each agent gets only its share. All processes have ended when it returns.
  ClusterRun solve(const Problem& problem, const ClusterOptions& options) &&;

 private:
  ForkServer fork_server_;
};

}  // namespace asymdpop
