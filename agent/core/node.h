#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "agent/core/briefing.h"
#include "agent/core/meters.h"
#include "agent/core/pair_keys.h"
#include "agent/core/position.h"
#include "common/table/eliminate.h"
#include "common/tree/strategy.h"

// What an algorithm implements: one Node per variable, with no socket, clock, thread or file.
namespace asymdpop {

// By the time a node sees one, its assignment and its tables' variables are known to be in range.
struct Message {
  std::uint32_t type = 0;  // One of its algorithm's message_types.
  Assignment assignment;
  std::vector<Table> tables;
  std::string body;  // A serialised protobuf message of the algorithm's own.
};

// A table that an agent could decrypt, for its log.
struct OpenedTable {
  Table table;
  Table raw;  // The numbers from which it read the costs.
};

// What a node does in response to one event.
struct Effects {
  std::vector<std::pair<Rank, Message>> messages;
  std::optional<std::uint32_t> value;  // Its variable's final value: set once, by every node.
  std::optional<Cost> optimum;         // Its tree's least total or kForbidden: set once, by a root.
  std::vector<OpenedTable> opened;

  void send(Rank to, Message message) { messages.emplace_back(to, std::move(message)); }
};

// The references outlive the node.
struct NodeSetup {
  Position position;
  const NodeBrief& brief;
  const Briefing& run;
  Workspace& workspace;
  Meters& meters;
  PairKeys& keys;
};

// Messages between two nodes keep their order; nothing else does. A node throws ProtocolError at a
// message that it does not expect. It may still get messages after it has set its value.
class Node {
 public:
  virtual ~Node() = default;

  // Called once the DFS has left the node's subtree, and before any message.
  virtual void start(Effects& effects) = 0;
  virtual void receive(Rank from, Message message, Effects& effects) = 0;
  // A message that the node is not ready for is kept for it, and offered again after its next step.
  virtual bool is_ready_for(const Message& /*message*/) const { return true; }
};

struct MessageType {
  std::uint32_t number = 0;  // Any but 0, which is the DFS token's.
  std::string_view name;     // As the logs show it.
};

struct Algorithm {
  AlgorithmTraits traits;
  std::vector<MessageType> message_types;  // All that its nodes send.
  std::unique_ptr<Node> (*make_node)(NodeSetup setup) = nullptr;
};

template <typename NodeType>
std::unique_ptr<Node> make_node(NodeSetup setup) {
  return std::make_unique<NodeType>(std::move(setup));
}

}  // namespace asymdpop
