#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "cluster/party/key_entries.h"
#include "common/net/address.h"
#include "common/net/cluster_terms.h"
#include "common/tree/strategy.h"

// The one public file that all parties of a cluster have. See docs/party-files.md.
namespace asymdpop {

struct ClusterFile {
  Address coordinator;
  std::string coordinator_key;
  std::optional<Address> relay;
  Privacy privacy = Privacy::secure;
  bool reveal_own = false;
  double search = 0;  // This is in seconds; 0 means none.
  // In a secure cluster, three agents that are not optional. By default they are the first three.
  std::vector<std::string> committee;
  std::size_t at_least = 0;         // By default it is the number of those that are not optional.
  std::vector<RosterEntry> agents;  // Their names and keys are distinct.
  ClusterTerms terms;
};

// Throws an Error that gives file and line.
ClusterFile read_cluster_file(const std::string& path, const Warn& warn);

// Returns the text of the file, with the defaults spelt out. Throws an Error if its parts do not
// fit together.
std::string write_cluster_file(ClusterFile cluster);

}  // namespace asymdpop
