#pragma once

#include <optional>
#include <string>

#include "agent/runtime/agent_runtime.h"
#include "cluster/party/cluster_party.h"
#include "common/formats/read.h"
#include "common/net/address.h"
#include "common/net/listener.h"
#include "coordinator/runtime/coordinator_runtime.h"

// The way from a party's file to what its runtime takes. Each function fills in who the party is
// and where, and leaves the rest of the configuration to the caller. It throws an Error if the
// party could not run on the calling thread.
namespace asymdpop {

// A party has a file of its own, or else a seat in a cluster.
struct PartySource {
  std::string file;  // In a cluster, this is an agent's share, and a neutral agent has none.
  ClusterSeat seat;
};

// Each address that is set takes the place of the one in the party's files.
struct AgentAddresses {
  std::optional<Address> listen;
  bool listens_nowhere = false;
  std::optional<Address> advertise;
  std::optional<Address> coordinator;
};

struct CoordinatorAddresses {
  std::optional<Address> listen;
  std::optional<Address> relay;
};

// Unless `problem_path` is empty, that file has the agent's problem or more of it.
AgentConfig prepare_agent(const PartySource& source, const std::string& problem_path,
                          const AgentAddresses& given, const ReadOptions& options);

struct PreparedCoordinator {
  CoordinatorConfig config;
  Listener listener;
  std::optional<Listener> relay;
};

// A cluster file gives `settings` its mode.
PreparedCoordinator prepare_coordinator(const PartySource& source,
                                        const CoordinatorAddresses& given, wire::Settings& settings,
                                        const Warn& warn);

}  // namespace asymdpop
