#include "cluster/party/cluster_file.h"

#include <fmt/ranges.h>

#include <algorithm>
#include <functional>
#include <set>

#include "cluster/party/fields.h"
#include "cluster/party/format_version.h"
#include "common/formats/output/lists.h"
#include "common/formats/yaml/scalar.h"
#include "common/input/number.h"
#include "common/input/words.h"
#include "common/sharing/shares.h"

namespace asymdpop {
namespace {

// Makes the error about a key of the file.
using Blame = std::function<Error(std::string_view key, const std::string& text)>;

void settle_committee(ClusterFile& cluster, const std::vector<std::string>& required,
                      const Blame& blame) {
  if (required.size() < sharing::kMembers) {
    throw blame(
        "agents",
        "a secure cluster needs three agents that are not optional; add one, which needs no "
        "costs, or choose the privacy 'plain'");
  }
  std::vector<std::string>& committee = cluster.committee;
  if (committee.empty()) committee.assign(required.begin(), required.begin() + sharing::kMembers);
  const auto is_required = [&](const std::string& name) {
    return std::ranges::count(required, name) > 0;
  };
  if (committee.size() != sharing::kMembers || !std::ranges::all_of(committee, is_required) ||
      std::set(committee.begin(), committee.end()).size() != sharing::kMembers) {
    throw blame("committee",
                fmt::format("the committee is {}, but must be three agents that are not optional; "
                            "choose them from {}",
                            list_names(committee), list_names(required)));
  }
}

// Fills in the defaults, and checks that the parts fit together.
void settle(ClusterFile& cluster, const Blame& blame) {
  std::vector<std::string> required;
  for (const RosterEntry& agent : cluster.agents) {
    if (!agent.is_optional) required.push_back(agent.name);
    if (agent.public_key != cluster.coordinator_key) continue;
    throw blame("agents", fmt::format("{} has the coordinator's key; each party makes its own with "
                                      "'asymdpop keygen'",
                                      quote(agent.name)));
  }
  if (cluster.agents.empty()) throw blame("agents", "there are no agents; list each with its key");
  if (cluster.at_least == 0) cluster.at_least = std::max<std::size_t>(required.size(), 1);
  if (cluster.at_least > cluster.agents.size()) {
    throw blame("at_least",
                fmt::format("at least {} agents must take part, but there are {}; ask for fewer",
                            cluster.at_least, cluster.agents.size()));
  }
  if (cluster.relay && cluster.relay->port == cluster.coordinator.port) {
    throw blame("relay", "the relay has the coordinator's port; give it one of its own");
  }
  if (cluster.privacy == Privacy::secure) return settle_committee(cluster, required, blame);
  if (cluster.reveal_own || cluster.search > 0 || !cluster.committee.empty()) {
    throw blame(
        "privacy",
        "a committee, a search and revealing only own values are for secure runs; leave them "
        "out, or choose the privacy 'secure'");
  }
}

ClusterTerms terms_of(const ClusterFile& cluster, const yaml::Node& section) {
  ClusterTerms terms{.file = section.place().source->name};
  const auto add = [&terms](std::string key, const yaml::Node* node, std::string value) {
    terms.terms[std::move(key)] = {std::move(value), node ? node->place().to_string() : terms.file};
  };
  const auto add_top = [&](const std::string& key, std::string value) {
    add(key, section.find(key), std::move(value));
  };
  const yaml::Node& coordinator = section.at("coordinator");
  add("coordinator.address", coordinator.find("address"),
      lower_case(to_string(cluster.coordinator)));
  add("coordinator.public_key", coordinator.find("public_key"), cluster.coordinator_key);
  add_top("privacy", kPrivacyWords[static_cast<std::size_t>(cluster.privacy)]);
  add_top("reveal", cluster.reveal_own ? "own" : "all");
  if (cluster.relay) add_top("relay", lower_case(to_string(*cluster.relay)));
  if (cluster.search > 0) add_top("search", fmt::format("{}", cluster.search));
  const std::set<std::string> members(cluster.committee.begin(), cluster.committee.end());
  if (!members.empty()) add_top("committee", write_list(members, yaml::write_scalar));
  add_top("at_least", std::to_string(cluster.at_least));
  for (std::size_t index = 0; index < cluster.agents.size(); ++index) {
    const RosterEntry& agent = cluster.agents[index];
    add("agents." + agent.name, &section.at("agents").entries()[index].key,
        (agent.is_optional ? "optional, with the key " : "required, with the key ") +
            agent.public_key);
  }
  return terms;
}

const yaml::Node& section_in(const yaml::Node& root) {
  if (root.is_map()) check_format_version(root);
  if (!root.is_map() || root.find("cluster") == nullptr) {
    throw root.error(
        "this is no cluster file; get one from the organiser, who makes it with 'asymdpop "
        "cluster'");
  }
  root.refuse_unknown_keys({"format_version", "cluster"});
  const yaml::Node& section = root.at("cluster");
  section.refuse_unknown_keys(
      {"coordinator", "relay", "privacy", "reveal", "search", "committee", "at_least", "agents"});
  return section;
}

}  // namespace

ClusterFile read_cluster_file(const std::string& path, const Warn& warn) {
  const yaml::Document document(load_source(path, warn));
  const yaml::Node& section = section_in(document.root());
  const yaml::Node& coordinator = section.at("coordinator");
  coordinator.refuse_unknown_keys({"address", "public_key"});
  coordinator.at("address");  // This throws if there is none.
  ClusterFile cluster{
      .coordinator = address_in(coordinator, "address", read_remote_address).value(),
      .coordinator_key = public_key_in(coordinator, {}),
      .relay = address_in(section, "relay", read_remote_address),
      .reveal_own = choice_in(section, "reveal", {"all", "own"}) == 1,
      .search = positive_in<double>(section, "search", "a number of seconds, or leave it out"),
      .at_least = positive_in<std::size_t>(section, "at_least", "a number of agents"),
      .agents = read_key_entries(section.at("agents"), {}, {}, /*may_be_optional=*/true)};
  if (section.find("privacy") != nullptr) {
    cluster.privacy = static_cast<Privacy>(choice_in(section, "privacy", kPrivacyWords));
  }
  if (const yaml::Node* committee = section.find("committee")) {
    for (const yaml::Node& member : committee->items())
      cluster.committee.emplace_back(member.name());
  }
  settle(cluster, [&section](std::string_view key, const std::string& text) -> Error {
    return section.at(key).error("{}", text);
  });
  cluster.terms = terms_of(cluster, section);
  return cluster;
}

std::string write_cluster_file(ClusterFile cluster) {
  settle(cluster, [](std::string_view, const std::string& text) { return bad_input("{}", text); });
  std::string text = fmt::format(
      "# All parties have this same file. It holds no secret.\n"
      "format_version: {}\ncluster:\n  coordinator: {{address: '{}', public_key: '{}'}}\n",
      kPartyFormatVersion, to_string(cluster.coordinator), cluster.coordinator_key);
  if (cluster.relay) text += fmt::format("  relay: '{}'\n", to_string(*cluster.relay));
  text += fmt::format("  privacy: {}\n", kPrivacyWords[static_cast<std::size_t>(cluster.privacy)]);
  if (cluster.privacy == Privacy::secure) {
    text += fmt::format("  reveal: {}\n", cluster.reveal_own ? "own" : "all");
    if (cluster.search > 0) text += fmt::format("  search: {}\n", cluster.search);
    text += fmt::format("  committee: {}\n", write_list(cluster.committee, yaml::write_scalar));
  }
  text += fmt::format("  at_least: {}\n  agents:\n", cluster.at_least);
  for (const RosterEntry& agent : cluster.agents) text += write_key_entry(agent, "    ");
  return text;
}

}  // namespace asymdpop
