#pragma once

#include <array>
#include <span>
#include <string>
#include <vector>

#include "cluster/launcher/local_cluster.h"
#include "common/net/keys.h"
#include "common/net/listener.h"
#include "common/problem/share.h"

namespace asymdpop {

// Throws an Error if the machine has no room for a party.
ForkServer start_fork_server();

// Returns a launch message that has only the share.
wire::AgentLaunch launch_with(const Share& share);

// Starts the parties of a local cluster, with throw-away keys, and hears their notices.
class PartyStarter {
 public:
  // Both must outlive it. Throws an Error if the machine has no room for so many agents.
  PartyStarter(ForkServer& fork_server, const ClusterOptions& options,
               std::span<const Share> shares);

  // The coordinator comes first. Each party is given `ending` for how its runs end.
  pid_t start_coordinator(const FileDescriptor& ending);
  pid_t start_agent(std::size_t agent, wire::AgentLaunch share, const FileDescriptor& ending);

  int notice_descriptor() const { return notice_sockets_[0].get(); }
  void pass_on_notices() const;

 private:
  wire::PartyLaunch party_launch(const KeyPair& keys) const;
  pid_t start(ForkServer::Main main, const google::protobuf::MessageLite& launch,
              const FileDescriptor& ending, const Listener* listener = nullptr);

  ForkServer& fork_server_;
  const ClusterOptions& options_;
  KeyPair coordinator_keys_ = generate_key_pair();
  std::vector<std::pair<std::string, KeyPair>> agents_;
  std::string coordinator_address_;
  // The launcher reads from the first, and every party writes to the second.
  std::array<FileDescriptor, 2> notice_sockets_;
};

}  // namespace asymdpop
