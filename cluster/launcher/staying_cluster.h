#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "cluster/launcher/party_starter.h"

namespace asymdpop {

// A local cluster whose parties stay. No process outlives it.
class StayingCluster {
 public:
  // Make it before reading a problem, and before starting a thread. ForkServer says why.
  StayingCluster() : fork_server_(start_fork_server()) {}
  ~StayingCluster() { fork_server_.close(); }

  // Call it once. `options` must outlive it, and have some rounds to keep.
  void start(const Problem& problem, const ClusterOptions& options);
  // Gives each agent its share, if that has changed, and waits for a round. Throws an Error, after
  // which it is of no more use, if a party has ended or `alarm` can be read.
  ClusterRun solve(const Problem& problem, int alarm);

 private:
  struct Party {
    std::string name;
    pid_t pid = 0;
    FileDescriptor line;
    std::string share;  // An agent has this one, serialised.
  };

  void hand_out(const Problem& problem);
  wire::Outcome await_outcome(int alarm);

  ForkServer fork_server_;
  const ClusterOptions* options_ = nullptr;
  std::optional<PartyStarter> starter_;
  Party coordinator_;
  std::vector<Party> agents_;
  wire::NextRound next_round_;
};

}  // namespace asymdpop
