#include "cluster/party/party_file.h"

#include <algorithm>

#include "cluster/party/demands_section.h"
#include "cluster/party/fields.h"
#include "cluster/party/format_version.h"
#include "cluster/party/key_file.h"
#include "common/formats/read.h"
#include "common/formats/write.h"
#include "common/formats/yaml/document.h"
#include "common/formats/yaml/scalar.h"
#include "common/input/words.h"

namespace asymdpop {
namespace {

yaml::Document load_party_file(const std::string& path, const Warn& warn,
                               const OnProgress& on_progress = {}) {
  Source source = load_source(path, warn);
  if (trim(source.text).starts_with('<')) {
    throw bad_input("{}: a party's file is YAML; make the parties' files with 'asymdpop split'",
                    source.name);
  }
  yaml::Document document(std::move(source), on_progress);
  const yaml::Node& root = document.root();
  if (root.is_map()) {
    check_format_version(root);
    if (root.find("party") != nullptr) return document;
    if (root.find("cluster") != nullptr) {
      throw root.error("this is a cluster file; name it with --cluster, and your key with --key");
    }
    root.refuse_misspelt_keys({"party"});
  }
  throw root.error(
      "the file has no 'party' section; give --cluster and --key, add one, or make the parties' "
      "files with 'asymdpop split'");
}

bool has_only_party(const yaml::Node& root) {
  return std::ranges::all_of(root.entries(), [](const yaml::Entry& entry) {
    return is_one_of(entry.key.text(), {"format_version", "party"});
  });
}

}  // namespace

void check_is_share(const Share& share) {
  const auto is_own = [&share](std::size_t variable) {
    return share.problem.variables[variable].agent == share.agent;
  };
  for (const Function& function : share.problem.functions) {
    if (function.owner && *function.owner != share.agent) {
      throw bad_input(
          "{}: {} belongs to {}, but this is the file of {}; move it to its owner's file, or "
          "correct the name",
          function.place, quote(function.constraint_name()), quote(*function.owner),
          quote(share.agent));
    }
    if (!function.owner && !function.part_of && !function.scope.empty() &&
        std::ranges::none_of(function.scope, is_own)) {
      throw bad_input(
          "{0}: the shared constraint {1} is on no variable of {2}; give it 'owner', or say which "
          "variables have {2} as their 'agent'",
          function.place, quote(function.name), quote(share.agent));
    }
  }
}

Share share_in(const std::vector<yaml::Document>& agent_files, const ReadOptions& options) {
  const yaml::Node& root = agent_files.front().root();
  Share share{std::string(root.at("party").at("name").name())};
  if (agent_files.size() > 1 || !has_only_party(root)) {
    share.problem = problem_from({agent_files}, options);
  }
  check_is_share(share);
  return share;
}

AgentFile read_agent_file(const std::string& path, const std::string& problem_path,
                          const ReadOptions& options) {
  const yaml::Document document = load_party_file(path, options.warn, options.on_progress);
  const yaml::Node& root = document.root();
  if (const yaml::Node* roster = root.find("roster")) {
    throw roster->error(
        "a file with a roster is a coordinator's; run 'asymdpop coordinator' on it");
  }
  const yaml::Node& party = root.at("party");
  party.refuse_unknown_keys({"name", "secret_key_file", "listen", "advertise", "coordinator",
                             "privacy", "reveal", "search", "committee", "agents",
                             "rounds_per_day"});
  const yaml::Node& coordinator = party.at("coordinator");
  coordinator.refuse_unknown_keys({"address", "public_key", "public_key_file"});

  std::vector<yaml::Document> documents{document};
  if (!problem_path.empty()) {
    documents.emplace_back(load_source(problem_path, options.warn), options.on_progress);
  }
  AgentFile file{.share = share_in(documents, options)};
  if (const yaml::Node* listen = party.find("listen")) {
    file.listen = is_nowhere(listen->text()) ? std::nullopt
                                             : address_in(party, "listen", read_listening_address);
  }
  file.advertise = address_in(party, "advertise", read_advertised_address);
  file.coordinator = address_in(coordinator, "address", read_remote_address);
  file.keys = own_keys(party, options.warn);
  file.demands = read_demands(party, file.keys);
  file.coordinator_key = public_key_in(coordinator, file.keys);
  return file;
}

CoordinatorFile read_coordinator_file(const std::string& path, const Warn& warn) {
  const yaml::Document document = load_party_file(path, warn);
  const yaml::Node& root = document.root();
  for (const yaml::Entry& entry : root.entries()) {
    if (!is_one_of(entry.key.text(), {"domains", "variables", "constraints"})) continue;
    throw entry.key.error(
        "a coordinator's file has no {}; if this is an agent's file, run 'asymdpop agent' on it",
        quote(entry.key.text()));
  }
  root.refuse_unknown_keys({"format_version", "party", "roster"});
  const yaml::Node& party = root.at("party");
  party.refuse_unknown_keys({"secret_key_file", "listen"});

  CoordinatorFile file{.keys = own_keys(party, warn)};
  file.listen = address_in(party, "listen", read_listening_address).value_or(file.listen);
  const yaml::Node& roster = root.at("roster");
  file.roster = read_key_entries(roster, file.keys);
  if (file.roster.empty()) throw roster.error("the roster is empty; list each agent with its key");
  return file;
}

std::string write_agent_file(const Share& share, const std::string& coordinator_key,
                             const Demands& demands) {
  const bool is_neutral = share.problem.variables.empty() && share.problem.functions.empty();
  const std::string problem = is_neutral ? fmt::format("format_version: {}\n", kPartyFormatVersion)
                                         : write_yaml(share.problem, SharedParts::as_tables);
  return problem +
         fmt::format(R"(
party:
  name: {}
  secret_key_file: {}
  listen: 127.0.0.1:0
  coordinator:
    address: 127.0.0.1:{}
    public_key: '{}'
)",
                     yaml::write_scalar(share.agent), kSecretKeyFile, kCoordinatorPort,
                     coordinator_key) +
         write_demands(demands);
}

std::string write_coordinator_file(const std::vector<RosterEntry>& roster) {
  std::string text = fmt::format(R"(format_version: {}

party:
  secret_key_file: {}
  listen: 127.0.0.1:{}

roster:
)",
                                 kPartyFormatVersion, kSecretKeyFile, kCoordinatorPort);
  for (const RosterEntry& agent : roster) text += write_key_entry(agent, "  ");
  return text;
}

}  // namespace asymdpop
