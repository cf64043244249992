#include <algorithm>
#include <filesystem>
#include <memory>
#include <set>

#include "cli/console/columns.h"
#include "cli/console/terminal.h"
#include "cli/run/options.h"
#include "cluster/party/cluster_file.h"
#include "cluster/party/fields.h"
#include "cluster/party/key_file.h"
#include "common/base/file.h"
#include "common/input/encoding.h"

namespace asymdpop {
namespace {

struct ClusterCall {
  std::vector<std::string> required;
  std::vector<std::string> optional;
  std::optional<Address> coordinator;
  std::string coordinator_key = "coordinator.pub";
  std::optional<Address> relay;
  std::string privacy = "secure";
  std::string reveal;
  wire::Settings mode;  // It has the search and the committee.
  std::uint64_t at_least = 0;
  std::string out = "cluster.yaml";
  std::string show;
};

// A folder stands for the .pub files in it.
std::set<std::filesystem::path> key_files_at(const std::filesystem::path& place) {
  std::error_code error;
  if (!std::filesystem::is_directory(place, error)) return {place};
  std::set<std::filesystem::path> files;
  for (const auto& entry : std::filesystem::directory_iterator(place, error)) {
    if (entry.path().extension() == ".pub") files.insert(entry.path());
  }
  if (!files.empty()) return files;
  throw bad_input("{} holds no .pub file; save each agent's public key as NAME.pub",
                  place.string());
}

// A shell's *.pub also names the coordinator's key, and perhaps those of optional agents.
void add_agent(const std::filesystem::path& file, bool is_optional, const ClusterCall& call,
               ClusterFile& cluster) {
  if (std::error_code error; std::filesystem::equivalent(file, call.coordinator_key, error)) return;
  const RosterEntry agent{file.stem().string(), read_public_key(file), is_optional};
  if (!is_utf8(agent.name))
    throw bad_input("the name of {} is not UTF-8; rename it", file.string());
  for (RosterEntry& known : cluster.agents) {
    if (known.name != agent.name && known.public_key != agent.public_key) continue;
    if (known.name != agent.name || known.public_key != agent.public_key) {
      throw bad_input("{} has the name or the key of {}; each agent needs its own of both",
                      file.string(), known.name);
    }
    known.is_optional = is_optional;
    return;
  }
  cluster.agents.push_back(agent);
}

ClusterFile cluster_for(const ClusterCall& call) {
  if (!call.coordinator) {
    throw bad_input("say where the agents reach the coordinator, with --coordinator HOST:PORT");
  }
  const auto privacy = std::ranges::find(kPrivacyWords, call.privacy) - kPrivacyWords.begin();
  const auto port_below = static_cast<std::uint16_t>(std::max(1, call.coordinator->port - 1));
  ClusterFile cluster{
      .coordinator = *call.coordinator,
      .coordinator_key = read_public_key(call.coordinator_key),
      .relay = call.relay.value_or(Address{call.coordinator->host, port_below}),
      .privacy = static_cast<Privacy>(privacy),
      .reveal_own = call.reveal.empty() ? call.privacy == "secure" : call.reveal == "own",
      .search = call.mode.search(),
      .committee = {call.mode.committee().begin(), call.mode.committee().end()},
      .at_least = call.at_least};
  for (const bool is_optional : {false, true}) {
    for (const std::string& place : is_optional ? call.optional : call.required) {
      for (const auto& file : key_files_at(place)) add_agent(file, is_optional, call, cluster);
    }
  }
  return cluster;
}

int show_cluster(const std::string& path) {
  const ClusterTerms terms = read_cluster_file(path, print_warning).terms;
  std::vector<Row> rows;
  for (const bool is_agent : {false, true}) {
    for (const auto& [key, term] : terms.terms) {
      if (key.starts_with("agents.") == is_agent) rows.push_back({key, term.value});
    }
  }
  print_output(columns({"term", "value"}, rows) + "\nFingerprint: " + terms.fingerprint() + "\n");
  return 0;
}

int make_cluster(const ClusterCall& call) {
  if (!call.show.empty()) return show_cluster(call.show);
  write_new_file(call.out, write_cluster_file(cluster_for(call)));
  print_note(
      fmt::format("Give {} to every party, and have all compare its fingerprint.", call.out));
  return show_cluster(call.out == "-" ? "./-" : call.out);
}

Command cluster_command() {
  const auto call = std::make_shared<ClusterCall>();
  Option required = arguments("KEY", "An agent's public key in NAME.pub, or a folder of such files",
                              call->required);
  required.required = false;
  Option optional = arguments(
      "--optional", "The same for an agent that may be absent; can be repeated", call->optional);
  optional.required = false;
  optional.value_name = "KEY";
  Options of_mode = secure_options(call->mode);
  std::erase_if(of_mode,
                [](const Option& one) { return one.name == "--secure" || one.name == "--reveal"; });
  of_mode.front().help = "Search for about this long, and do without a proof if need be";
  of_mode.back().help = "The three agents that compute (default: the first three)";
  return {
      .name = "cluster",
      .summary = "Write the one file that all parties need, from their public keys",
      .example =
          "asymdpop cluster cafe.pub shop.pub landlord.pub --coordinator hub.example.org:7100\n"
          "asymdpop cluster --show cluster.yaml",
      .options = concatenate(
          {{required, optional,
            address_option("--coordinator", "Where the agents reach the coordinator",
                           read_remote_address, call->coordinator),
            text_option("--coordinator-key", "FILE", "Its public key (default coordinator.pub)",
                        call->coordinator_key),
            address_option("--relay", "Where they reach its relay (default: at the port below)",
                           read_remote_address, call->relay),
            choice_option("--privacy", "The mode (default secure)", kPrivacyWords, call->privacy),
            choice_option("--reveal", "With 'all' the coordinator gets the answer (default own)",
                          {"all", "own"}, call->reveal)},
           of_mode,
           {count_option("--at-least",
                         "Agents that must take part (default: those that are not optional)", 1,
                         UINT32_MAX, call->at_least),
            text_option("--out", "FILE", "A new file to write (default cluster.yaml)", call->out),
            text_option("--show", "FILE",
                        "Write nothing, and print this file's terms and fingerprint",
                        call->show)}}),
      .run = [call] { return make_cluster(*call); }};
}

const Registration kClusterCommand(34, cluster_command);

}  // namespace
}  // namespace asymdpop
