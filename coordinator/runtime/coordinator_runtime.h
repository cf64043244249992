#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "common/base/progress.h"
#include "common/net/cluster_terms.h"
#include "common/net/keys.h"
#include "common/net/listener.h"
#include "common/net/stop_requests.h"
#include "common/net/timeouts.h"
#include "common/problem/standing.h"
#include "common/tree/strategy.h"
#include "proto/launch.pb.h"

namespace asymdpop {

// What a coordinator needs to go on after an answer.
struct CoordinatorStay {
  std::uint32_t kept_rounds = 0;
  std::function<void()> on_round_begins;  // It is called as the other handlers are.
  // A launcher asks for each round. When the descriptor can be read, `take_prompt` returns the
  // number of changes that the round is for. A lost agent then ends the coordinator.
  int descriptor = -1;
  std::function<std::optional<std::uint64_t>()> take_prompt;
};

struct CoordinatorConfig {
  KeyPair keys;
  std::vector<wire::Peer> roster;  // Names and public keys must be distinct, and keys valid.
  ClusterTerms cluster;
  wire::Settings settings;
  AlgorithmTraits algorithm;
  Timeouts timeouts;
  std::filesystem::path run_dir;
  const StopRequests* stop = nullptr;  // If set, it must outlive the run.
  // Those that are set are called on one thread, which is not the caller's, and must not throw.
  std::function<void(const std::string&)> on_note;
  OnProgress on_progress;
  OnStanding on_standing;
  std::function<void(const wire::Outcome&)> on_outcome;  // It hears before the agents do.
  std::optional<CoordinatorStay> stay;
};

// Coordinates one run over the network, and returns its outcome once the agents have it. Throws an
// Error if it cannot start. Without `relay`, it opens one on a free port if an agent only dials
// out. If it stays, it returns only why it has stopped.
wire::Outcome run_coordinator(CoordinatorConfig config, Listener listener,
                              std::optional<Listener> relay = {});

}  // namespace asymdpop
