#include "cluster/launcher/party_starter.h"

#include <utility>

#include "cluster/launcher/descriptors.h"
#include "cluster/launcher/launch_costs.h"
#include "cluster/launcher/notices.h"
#include "cluster/launcher/parties.h"
#include "cluster/launcher/warm_up.h"
#include "common/base/machine.h"
#include "common/base/text.h"
#include "common/net/footprint.h"
#include "common/problem/declaration.h"

namespace asymdpop {
namespace {

// The launcher has a file for each agent, as the coordinator has a link. An agent checks the files
// for its peers when it learns who they are.
void require_room_for(std::size_t agents) {
  // A forked party has these beside its own: what the launcher gives it, and its stop requests.
  constexpr std::size_t kInheritedFiles = 5;
  const std::string purpose = fmt::format("for {} without --in-process", plural(agents, "agent"));
  RoomForFiles().require(kInheritedFiles + kPartyFiles + agents * kFilesToAnswer, purpose);
  require_threads((agents + 1) * kPartyThreads, purpose);
}

}  // namespace

// The fork server rehearses a connection, and would die without a word if that did not fit.
ForkServer start_fork_server() {
  constexpr std::string_view kPurpose = "to solve without --in-process";
  RoomForFiles().require(kPartyFiles, kPurpose);
  require_threads(kPartyThreads, kPurpose);
  return ForkServer(warm_up_for_parties);
}

wire::AgentLaunch launch_with(const Share& share) {
  wire::AgentLaunch launch;
  launch.set_name(share.agent);
  *launch.mutable_declaration() = declare(share.problem);
  for (const Function& function : share.problem.functions) {
    wire::FunctionCosts& costs = *launch.add_costs();
    costs.set_name(function.name);
    pack_costs(*function.costs, costs);
  }
  return launch;
}

PartyStarter::PartyStarter(ForkServer& fork_server, const ClusterOptions& options,
                           std::span<const Share> shares)
    : fork_server_(fork_server), options_(options) {
  for (const Share& share : shares) agents_.emplace_back(share.agent, generate_key_pair());
  fork_server_.wait_until_prepared();  // The threads of its rehearsal are not to be counted.
  require_room_for(shares.size());
  notice_sockets_ = socket_pair();
}

// Its port listens before it starts, so no agent has to dial twice.
pid_t PartyStarter::start_coordinator(const FileDescriptor& ending) {
  const Listener listener = listen_on({"127.0.0.1", 0});
  coordinator_address_ = to_string(listener.address);
  wire::CoordinatorLaunch launch;
  *launch.mutable_party() = party_launch(coordinator_keys_);
  *launch.mutable_settings() = options_.settings;
  for (const auto& [name, keys] : agents_) {
    wire::Peer& entry = *launch.add_roster();
    entry.set_name(name);
    entry.set_public_key(keys.public_key);
  }
  return start(coordinator_main, launch, ending, &listener);
}

pid_t PartyStarter::start_agent(std::size_t agent, wire::AgentLaunch share,
                                const FileDescriptor& ending) {
  wire::AgentLaunch launch = std::move(share);
  *launch.mutable_party() = party_launch(agents_[agent].second);
  launch.set_coordinator_address(coordinator_address_);
  launch.set_coordinator_key(coordinator_keys_.public_key);
  launch.set_memory_limit(options_.memory_limit);
  launch.set_agent_count(agents_.size());
  launch.set_threads(options_.threads);
  launch.set_log_payloads(options_.log_payloads);
  launch.set_hands_in_results(options_.settings.reveal_own());
  return start(agent_main, launch, ending);
}

void PartyStarter::pass_on_notices() const {
  deliver_notices(notice_sockets_[0], options_.on_note, options_.on_progress, options_.on_standing);
}

wire::PartyLaunch PartyStarter::party_launch(const KeyPair& keys) const {
  wire::PartyLaunch launch;
  launch.set_public_key(keys.public_key);
  launch.set_secret_key(keys.secret_key);
  launch.set_run_dir(options_.run_dir.string());
  launch.set_peer_timeout(options_.peer_timeout);
  launch.set_kept_rounds(options_.kept_rounds);
  return launch;
}

pid_t PartyStarter::start(ForkServer::Main main, const google::protobuf::MessageLite& launch,
                          const FileDescriptor& ending, const Listener* listener) {
  const FileDescriptor input = memory_file(launch.SerializeAsString());
  std::vector<int> descriptors{input.get(), ending.get(), notice_sockets_[1].get()};
  if (listener != nullptr) descriptors.push_back(listener->socket.get());
  return fork_server_.start(main, descriptors);
}

}  // namespace asymdpop
