#include "cluster/party/prepare.h"

#include <utility>
#include <vector>

#include "cluster/party/addresses.h"
#include "cluster/party/party_file.h"
#include "common/base/error.h"
#include "common/base/machine.h"
#include "common/net/footprint.h"

namespace asymdpop {
namespace {

// The caller's thread becomes the party's first.
constexpr std::size_t kFurtherThreads = kPartyThreads - 1;

bool is_in_cluster(const PartySource& source) {
  const auto& [cluster_file, key_file] = source.seat;
  if (cluster_file.empty() != key_file.empty() || (cluster_file.empty() && source.file.empty())) {
    throw bad_input("a party needs its own file, or else both --cluster and --key; name them");
  }
  return !cluster_file.empty();
}

void settle_coordinator(AgentFile& file, const std::string& path, const AgentAddresses& given) {
  if (given.coordinator) {
    if (file.relay && file.relay->host == file.coordinator->host) {
      file.relay->host = given.coordinator->host;
    }
    file.coordinator = given.coordinator;
  }
  if (file.coordinator) return;
  throw bad_input("{}: the coordinator has no 'address'; add one, or give --coordinator", path);
}

// Takes the given addresses over the file's, and checks that they can work together.
void settle_listening(AgentFile& file, const std::string& path, const AgentAddresses& given,
                      const Warn& warn) {
  if (given.listen || given.listens_nowhere) file.listen = given.listen;
  if (given.advertise) file.advertise = given.advertise;
  if (!file.listen) {
    if (!given.advertise) return;
    throw bad_input("an agent that only dials out has nothing to advertise; give --listen too");
  }
  const bool asks_for_loopback = file.listen->is_loopback();
  file.listen = address_to_bind(*file.listen, warn);
  const Address& told = file.advertise ? *file.advertise : *file.listen;
  if (told.is_wildcard()) {
    throw bad_input(
        "{}: other agents cannot dial {}; say where they reach this one, with 'advertise' or "
        "--advertise",
        path, told.host);
  }
  const bool is_local = asks_for_loopback || (file.advertise && file.advertise->is_loopback());
  if (is_local && !file.coordinator->is_loopback()) {
    warn(
        "only agents on this machine can reach this one; for others, give --listen an address, or "
        "none");
  }
}

std::vector<wire::Peer> peers_of(const std::vector<RosterEntry>& roster) {
  std::vector<wire::Peer> peers;
  for (const RosterEntry& agent : roster) {
    peers.emplace_back().set_name(agent.name);
    peers.back().set_public_key(agent.public_key);
    peers.back().set_optional(agent.is_optional);
  }
  return peers;
}

}  // namespace

AgentConfig prepare_agent(const PartySource& source, const std::string& problem_path,
                          const AgentAddresses& given, const ReadOptions& options) {
  std::vector<std::string> share_files{source.file, problem_path};
  std::erase(share_files, "");
  AgentFile file = is_in_cluster(source) ? agent_in_cluster(source.seat, share_files, options)
                                         : read_agent_file(source.file, problem_path, options);
  const std::string& path = is_in_cluster(source) ? source.seat.cluster_file : source.file;
  settle_coordinator(file, path, given);
  settle_listening(file, path, given, options.warn);
  require_threads(kFurtherThreads, "for an agent");
  return {.share = std::move(file.share),
          .demands = std::move(file.demands),
          .keys = file.keys,
          .listen = file.listen,
          .advertise = file.advertise,
          .coordinator = *file.coordinator,
          .coordinator_key = file.coordinator_key,
          .relay = file.relay,
          .cluster = std::move(file.cluster)};
}

PreparedCoordinator prepare_coordinator(const PartySource& source,
                                        const CoordinatorAddresses& given, wire::Settings& settings,
                                        const Warn& warn) {
  if (is_in_cluster(source) && !source.file.empty()) {
    throw bad_input("the cluster file takes the place of {}; leave one out", source.file);
  }
  const CoordinatorFile file = is_in_cluster(source)
                                   ? coordinator_of_cluster(source.seat, settings, warn)
                                   : read_coordinator_file(source.file, warn);
  require_threads(kFurtherThreads, "for the coordinator");
  Listener listener = listen_on(address_to_bind(given.listen.value_or(file.listen), warn));
  std::optional<Listener> relay;
  if (given.relay) {
    relay = listen_on(address_to_bind(*given.relay, warn));
  } else if (file.relay_port) {
    relay = listen_on({listener.address.host, *file.relay_port});
  }
  return {{.keys = file.keys, .roster = peers_of(file.roster), .cluster = file.cluster},
          std::move(listener),
          std::move(relay)};
}

}  // namespace asymdpop
