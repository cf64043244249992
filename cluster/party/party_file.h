#pragma once

#include <optional>
#include <string>
#include <vector>

#include "agent/core/demands.h"
#include "cluster/party/addresses.h"
#include "cluster/party/key_entries.h"
#include "common/base/progress.h"
#include "common/formats/read.h"
#include "common/net/cluster_terms.h"
#include "common/net/keys.h"
#include "common/problem/share.h"

// The files that parties run from. See docs/party-files.md.
namespace asymdpop {

struct AgentFile {
  Share share;
  Demands demands;
  KeyPair keys;
  std::optional<Address> listen = Address{"127.0.0.1", 0};  // Without it, it only dials out.
  std::optional<Address> advertise;
  std::optional<Address> coordinator;
  std::string coordinator_key;
  std::optional<Address> relay;
  ClusterTerms cluster;
};

struct CoordinatorFile {
  KeyPair keys;
  Address listen{"127.0.0.1", kCoordinatorPort};
  std::vector<RosterEntry> roster;  // It is not empty, and its names and keys are distinct.
  std::optional<std::uint16_t> relay_port;
  ClusterTerms cluster;
};

// Reads only the problem and the name in an agent's file, and so needs no key. Further files may
// have more of the problem.
Share share_in(const std::vector<yaml::Document>& agent_files, const ReadOptions& options);

// Throws an Error if the share has a constraint that belongs in another agent's.
void check_is_share(const Share& share);

// Each also reads the key files that it names, and throws an Error that gives file and line.
// Unless `problem_path` is empty, that YAML file has the agent's problem or more of it.
AgentFile read_agent_file(const std::string& path, const std::string& problem_path,
                          const ReadOptions& options);
CoordinatorFile read_coordinator_file(const std::string& path, const Warn& warn);

// Each gives a party that runs on loopback, with its secret key beside its file.
std::string write_agent_file(const Share& share, const std::string& coordinator_key,
                             const Demands& demands);
std::string write_coordinator_file(const std::vector<RosterEntry>& roster);

}  // namespace asymdpop
