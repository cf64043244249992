#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>

#include "agent/core/demands.h"
#include "common/net/address.h"
#include "common/net/cluster_terms.h"
#include "common/net/keys.h"
#include "common/net/stop_requests.h"
#include "common/net/timeouts.h"
#include "common/problem/share.h"
#include "proto/control.pb.h"

namespace asymdpop {

// What an agent needs to go on after an answer. Its functions are called on one thread, which is
// not the caller's, and must not throw.
struct AgentStay {
  std::uint32_t kept_rounds = 0;
  // This is asked whenever the descriptor can be read, unless that is negative, and at heartbeats.
  std::function<std::optional<Problem>()> take_new_share;
  int descriptor = -1;
  std::function<void(const wire::Finish&, const Share&)> on_round;
};

struct AgentConfig {
  Share share;
  Demands demands;
  KeyPair keys;
  // The host must be numeric. Without it, the agent only dials out.
  std::optional<Address> listen = Address{"127.0.0.1", 0};
  // Where peers reach it, if not where it listens. Port 0 stands for the port that it listens on.
  std::optional<Address> advertise;
  Address coordinator;
  std::string coordinator_key;
  // Without it, a relay is on the coordinator's host, at the port that the seed names.
  std::optional<Address> relay;
  ClusterTerms cluster;
  Timeouts timeouts;
  std::filesystem::path run_dir;  // If it is empty, there is no log.
  bool log_payloads = false;
  std::uint64_t memory_limit = 0;
  unsigned threads = 1;
  unsigned most_peers = 16000;
  bool has_launcher = false;  // One process gave all parties their shares, and gets the result.
  // If set, this hears news for the user, on the caller's thread.
  std::function<void(const std::string&)> on_note;
  const StopRequests* stop = nullptr;  // If set, it must outlive the run.
  std::optional<AgentStay> stay;
};

// Takes part in one run over the network, or stays until it is stopped or turned away, and returns
// how it ended. Throws an Error if it cannot start.
wire::Finish run_agent(AgentConfig config);

}  // namespace asymdpop
