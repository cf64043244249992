#include "coordinator/planner/committee.h"

#include <algorithm>
#include <numeric>
#include <set>

#include "common/base/error.h"
#include "common/base/text.h"
#include "common/sharing/shares.h"

namespace asymdpop {
namespace {

using Names = std::vector<std::string>;

// `source` says where the names come from.
std::vector<AgentIndex> positions_of(const Names& committee, const Names& agents,
                                     std::string_view source) {
  if (committee.size() != sharing::kMembers ||
      std::set(committee.begin(), committee.end()).size() != sharing::kMembers) {
    throw bad_input("{} names {}, but a committee is three different agents; choose them from {}",
                    source, list_names(committee), list_names(agents));
  }
  std::vector<AgentIndex> positions;
  for (const std::string& name : committee) {
    const auto found = std::ranges::find(agents, name);
    if (found == agents.end()) {
      throw bad_input("{} names '{}', which is not an agent of this run; choose three of {}",
                      source, name, list_names(agents));
    }
    positions.push_back(found - agents.begin());
  }
  return positions;
}

std::vector<AgentIndex> named_committee(const wire::Settings& settings, const Names& agents) {
  if (agents.size() < sharing::kMembers) {
    throw bad_input(
        "--secure needs a committee of three agents, and the roster has {}; add an agent whose "
        "file has only a 'party' section",
        agents.size());
  }
  if (settings.committee().empty()) return {};
  return positions_of({settings.committee().begin(), settings.committee().end()}, agents,
                      "--committee");
}

}  // namespace

void check_committee(const wire::Settings& settings, const Names& agents) {
  if (settings.secure()) named_committee(settings, agents);
}

std::vector<AgentIndex> choose_committee(const wire::Settings& settings,
                                         std::span<const Member> members) {
  Names agents;
  for (const Member& member : members) agents.push_back(member.name);
  std::vector<AgentIndex> chosen = named_committee(settings, agents);
  if (!chosen.empty()) return chosen;
  for (const Member& member : members) {
    if (member.pinned_committee.empty()) continue;
    return positions_of(member.pinned_committee, agents, "the file of " + member.name);
  }
  chosen.resize(members.size());
  std::iota(chosen.begin(), chosen.end(), 0);
  std::ranges::stable_sort(chosen, {}, [members](AgentIndex agent) {
    return std::pair(!members[agent].declaration.variables().empty(), ~members[agent].memory_limit);
  });
  chosen.resize(sharing::kMembers);
  return chosen;
}

}  // namespace asymdpop
