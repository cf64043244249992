#pragma once

#include <string>
#include <vector>

#include "cluster/party/party_file.h"
#include "proto/launch.pb.h"

// What a party's own file would say, made of a cluster file and the party's secret key. Each
// function throws an Error that names the file at fault.
namespace asymdpop {

struct ClusterSeat {
  std::string cluster_file;
  std::string key_file;
};

// The files hold the agent's share. A neutral agent has none.
AgentFile agent_in_cluster(const ClusterSeat& seat, const std::vector<std::string>& share_files,
                           ReadOptions options);

// Gives `settings` the cluster's mode, and throws if they ask for another.
CoordinatorFile coordinator_of_cluster(const ClusterSeat& seat, wire::Settings& settings,
                                       const Warn& warn);

}  // namespace asymdpop
