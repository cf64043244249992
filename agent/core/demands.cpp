#include "agent/core/demands.h"

#include <fmt/ranges.h>

#include <algorithm>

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

}  // namespace

void check_demands(const Demands& demands, const wire::Seed& seed) {
  const bool needs_committee = demands.reveal_own || !demands.committee.empty();
  const Privacy least = needs_committee ? Privacy::secure : demands.privacy;
  if (privacy_of(seed) < least) {
    throw bad_input(
        "its file demands more privacy than this run has; start the coordinator with {}{}",
        option_for(least), demands.reveal_own ? " --reveal own" : "");
  }
  if (demands.reveal_own && !seed.secure_terms().reveal_own()) {
    throw bad_input("its file demands 'reveal: own'; start the coordinator with --reveal own");
  }
  if (!demands.committee.empty()) check_committee(demands.committee, seed.secure_terms());
}

}  // namespace asymdpop
