#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "common/base/progress.h"
#include "common/net/keys.h"
#include "common/net/listener.h"
#include "common/net/timeouts.h"
#include "common/tree/strategy.h"
#include "proto/launch.pb.h"

namespace asymdpop {

struct CoordinatorConfig {
  KeyPair keys;
  std::vector<wire::Peer> roster;  // Distinct names and distinct, valid public keys.
  wire::Settings settings;
  AlgorithmTraits algorithm;
  Timeouts timeouts;
  std::filesystem::path run_dir;
  // These are called on one thread, which is not the caller's, and must not throw.
  std::function<void(const std::string&)> on_note;
  OnProgress on_progress;
  std::function<void(const wire::Outcome&)> on_outcome;  // Before the agents are told.
};

// Coordinates one run over the network, and returns its outcome once the agents have it. SIGINT
// ends the run for all; after SIGTERM the agents wait for a coordinator to come back. Throws an
// Error if it cannot start.
wire::Outcome run_coordinator(CoordinatorConfig config, Listener listener);

}  // namespace asymdpop
