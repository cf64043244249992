#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "common/problem/share.h"
#include "common/table/eliminate.h"
#include "common/tree/strategy.h"
#include "proto/control.pb.h"

namespace asymdpop {

// A position in the seed's list of peers.
using PeerIndex = std::uint32_t;

// A function as a table of costs to minimise, at the run's scale.
struct HeldFunction {
  Table table;
  // Unless it is shared, this is its position in the agent's share.
  std::optional<std::uint32_t> private_index;
  // If set, the table has no costs but the weights of a term of this limit of the tree.
  std::optional<std::uint32_t> limit;
};

struct NodePlan {
  Rank rank = 0;
  bool is_root = false;
  Rank tree_begin = 0;  // Its tree has the ranks from this one up to, but not including, tree_end.
  Rank tree_end = 0;
  std::vector<Rank> neighbours;  // They are in rising rank.
  std::vector<HeldFunction> functions;
  std::vector<Rank> function_senders;  // These nodes will hand it functions.
  std::vector<Rank> cuts;              // A root conditions on these. The first changes most slowly.
  std::vector<bool> priced_limits;     // Each limit of its tree is priced, or a rule.
};

struct KnownVariable {
  std::string name;
  std::string agent;
  Domain domain;
  bool hidden = false;
  bool is_local = false;
  std::optional<PeerIndex> peer;  // This is set if there is a link to its agent.
};

// What an agent knows in one attempt: its seed, checked and applied to its share.
struct LocalPlan {
  wire::Seed seed;  // An algorithm may read fields of its own here, and must check them itself.
  Strategy strategy;
  int decimals = 0;
  std::vector<std::string> peers;
  std::map<Rank, KnownVariable> variables;
  VariableFacts facts;
  bool knows_cut_variable = false;
  std::vector<NodePlan> nodes;

  // Throws ProtocolError if the seed did not introduce it.
  const KnownVariable& variable(Rank rank) const;
  // Tells whether this agent hosts the node, which need not be one that it knows.
  bool hosts(Rank node) const;
  std::uint32_t domain_size(Rank rank) const { return variable(rank).domain.size(); }
};

// Throws ProtocolError if the seed does not fit the share.
LocalPlan read_seed(const wire::Seed& seed, const Share& share, const AlgorithmTraits& algorithm,
                    Workspace& workspace);

}  // namespace asymdpop
