#include "agent/core/demands.h"

#include <fmt/ranges.h>

#include <algorithm>
#include <map>

#include "common/base/error.h"

namespace asymdpop {
namespace {

void check_committee(const std::vector<wire::CommitteeMember>& pinned,
                     const wire::SecureTerms& terms) {
  std::vector<std::string> names;
  names.reserve(pinned.size());
  for (const wire::CommitteeMember& member : pinned) names.push_back(member.name());
  for (const wire::CommitteeMember& member : terms.committee()) {
    const auto pin = std::ranges::find(names, member.name());
    if (pin == names.end()) {
      throw bad_input(
          "its file does not accept {} on the committee; start the coordinator with --committee {}",
          member.name(), fmt::join(names, ","));
    }
    if (pinned[pin - names.begin()].public_key() != member.public_key()) {
      throw bad_input(
          "its file has another key for {0} than the coordinator gave; ask {0} for its public key, "
          "and correct the file or the roster",
          member.name());
    }
  }
}

// A member's peers are all other agents of the run, and another agent's are the members.
void check_peers(const std::vector<wire::CommitteeMember>& pinned, const std::string& own_name,
                 const wire::Seed& seed) {
  std::map<std::string, std::string> unseen;
  for (const wire::CommitteeMember& agent : pinned) {
    if (agent.name() != own_name) unseen[agent.name()] = agent.public_key();
  }
  for (const std::string& absent : seed.secure_terms().absent()) unseen.erase(absent);
  for (const wire::Peer& peer : seed.peers()) {
    const auto pin = unseen.extract(peer.name());
    if (pin && pin.mapped() == peer.public_key()) continue;
    throw bad_input(
        "its file does not list {} under 'agents' with the key that the coordinator gave; correct "
        "the file or the roster",
        peer.name());
  }
  const bool is_member = std::ranges::count(seed.secure_terms().committee(), own_name,
                                            &wire::CommitteeMember::name) > 0;
  if (!is_member || unseen.empty()) return;
  throw bad_input(
      "its file lists {} under 'agents', but the run has no such agent; correct the file or the "
      "roster",
      unseen.begin()->first);
}

}  // namespace

void check_demands(const Demands& demands, const std::string& own_name, const wire::Seed& seed) {
  const Privacy least = demands.needs_committee() ? Privacy::secure : demands.privacy;
  if (privacy_of(seed) < least) {
    throw bad_input(
        "its file demands more privacy than this run has; start the coordinator with {}{}",
        demands.hides_limits ? "--search" : option_for(least),
        demands.reveal_own ? " --reveal own" : "");
  }
  if (demands.reveal_own && !seed.secure_terms().reveal_own()) {
    throw bad_input("its file demands 'reveal: own'; start the coordinator with --reveal own");
  }
  if (!demands.committee.empty()) check_committee(demands.committee, seed.secure_terms());
  if (!demands.agents.empty()) check_peers(demands.agents, own_name, seed);
}

void check_absent(const Demands& demands, std::span<const std::string> absent) {
  if (demands.agents.empty()) return;
  for (const std::string& name : absent) {
    if (demands.optional.contains(name)) continue;
    throw bad_input(
        "the coordinator leaves out {}, which its file does not call optional; check the "
        "coordinator, and that all have the same file",
        name);
  }
  if (demands.agents.size() - absent.size() >= demands.at_least) return;
  throw bad_input(
      "the coordinator goes on with {} agents, but its file demands at least {}; check the "
      "coordinator, and that all have the same file",
      demands.agents.size() - absent.size(), demands.at_least);
}

}  // namespace asymdpop
