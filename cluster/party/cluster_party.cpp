#include "cluster/party/cluster_party.h"

#include <algorithm>
#include <set>

#include "cluster/party/cluster_file.h"
#include "cluster/party/demands_section.h"
#include "cluster/party/key_file.h"
#include "common/input/words.h"

namespace asymdpop {
namespace {

Demands demands_of(const ClusterFile& cluster) {
  Demands demands{.privacy = cluster.privacy,
                  .reveal_own = cluster.reveal_own,
                  .hides_limits = cluster.search > 0,
                  .agents = pins_of(cluster.agents),
                  .at_least = cluster.at_least};
  for (const std::string& member : cluster.committee) {
    demands.committee.push_back(
        *std::ranges::find(demands.agents, member, &wire::CommitteeMember::name));
  }
  for (const RosterEntry& agent : cluster.agents) {
    if (agent.is_optional) demands.optional.insert(agent.name);
  }
  return demands;
}

Problem read_share(const std::vector<std::string>& paths, const ClusterFile& cluster,
                   const ReadOptions& options, Demands& demands) {
  const ProblemFiles files = load_problem_files(paths, options);
  for (const yaml::Document& document : files.documents) {
    if (!document.root().is_map() || document.root().find("party") == nullptr) continue;
    const yaml::Node& party = document.root().at("party");
    if (party.is_map() && party.entries().size() == 1)
      demands.rounds_per_day = rounds_per_day_in(party);
    if (demands.rounds_per_day) continue;
    throw party.error(
        "the cluster file takes the place of 'party'; remove that section, or leave out --cluster");
  }
  Problem share = problem_from(files, options);
  std::set<std::string> names;
  for (const RosterEntry& agent : cluster.agents) names.insert(agent.name);
  for (const Variable& variable : share.variables) {
    if (variable.is_total || names.contains(variable.agent)) continue;
    throw bad_input("{}: the variable {} has the agent {}, which is not in {}; {}", paths.front(),
                    quote(variable.name), quote(variable.agent), cluster.terms.file,
                    did_you_mean(variable.agent, names, "give it the 'agent' that chooses it"));
  }
  return share;
}

void take_mode(const ClusterFile& cluster, wire::Settings& settings) {
  const auto as_set = [](const auto& names) {
    return std::set<std::string>(names.begin(), names.end());
  };
  const bool is_secure = cluster.privacy == Privacy::secure;
  const bool is_sealed = cluster.privacy == Privacy::sealed;
  if ((settings.secure() && !is_secure) || (settings.sealed() && !is_sealed) ||
      (settings.reveal_own() && !cluster.reveal_own) ||
      (settings.search() > 0 && settings.search() != cluster.search) ||
      (!settings.committee().empty() &&
       as_set(settings.committee()) != as_set(cluster.committee))) {
    throw bad_input(
        "{} sets the mode, and the options ask for another; leave them out, or give all parties a "
        "new file",
        cluster.terms.file);
  }
  settings.set_secure(is_secure);
  settings.set_sealed(is_sealed);
  settings.set_reveal_own(cluster.reveal_own);
  settings.set_search(cluster.search);
  settings.mutable_committee()->Assign(cluster.committee.begin(), cluster.committee.end());
  settings.set_at_least(cluster.at_least);
}

}  // namespace

AgentFile agent_in_cluster(const ClusterSeat& seat, const std::vector<std::string>& share_files,
                           ReadOptions options) {
  const ClusterFile cluster = read_cluster_file(seat.cluster_file, options.warn);
  const KeyPair keys = read_secret_key(seat.key_file, options.warn);
  const auto own = std::ranges::find(cluster.agents, keys.public_key, &RosterEntry::public_key);
  if (keys.public_key == cluster.coordinator_key) {
    throw bad_input("{} is the coordinator's key; name this agent's own", seat.key_file);
  }
  if (own == cluster.agents.end()) {
    throw bad_input(
        "{} has no agent with the key of {}; name the right files, or send the organiser the "
        "public key '{}' and get a new cluster file",
        seat.cluster_file, seat.key_file, keys.public_key);
  }
  options.agent = own->name;
  Share share{own->name};
  Demands demands = demands_of(cluster);
  if (!share_files.empty()) share.problem = read_share(share_files, cluster, options, demands);
  check_is_share(share);
  return {.share = std::move(share),
          .demands = std::move(demands),
          .keys = keys,
          .listen = std::nullopt,
          .coordinator = cluster.coordinator,
          .coordinator_key = cluster.coordinator_key,
          .relay = cluster.relay,
          .cluster = cluster.terms};
}

CoordinatorFile coordinator_of_cluster(const ClusterSeat& seat, wire::Settings& settings,
                                       const Warn& warn) {
  const ClusterFile cluster = read_cluster_file(seat.cluster_file, warn);
  CoordinatorFile file{.keys = read_secret_key(seat.key_file, warn),
                       .listen = cluster.coordinator,
                       .roster = cluster.agents,
                       .cluster = cluster.terms};
  if (file.keys.public_key != cluster.coordinator_key) {
    throw bad_input(
        "{}: the coordinator has another key than that of {}; name the right key, or make a new "
        "cluster file",
        cluster.terms.terms.at("coordinator.public_key").place, seat.key_file);
  }
  take_mode(cluster, settings);
  // A rented server seldom has its public address on an interface of its own.
  if (!file.listen.is_loopback()) file.listen.host = file.listen.is_ipv6() ? "::" : "0.0.0.0";
  if (cluster.relay) file.relay_port = cluster.relay->port;
  return file;
}

}  // namespace asymdpop
