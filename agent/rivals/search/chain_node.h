#pragma once

#include "agent/rivals/search/search_node.h"

namespace asymdpop {

inline constexpr std::uint32_t kNewSolution = 3;
inline constexpr std::uint32_t kFirstChainType = 4;

// Returns the message types of every ChainNode, and then `own`, which are numbered from
// kFirstChainType.
std::vector<MessageType> chain_message_types(const std::vector<MessageType>& own);

// Branch and bound along the ranks of one tree. One node at an end of the chain, the announcer,
// tells all others of each better solution and then of the end, which therefore arrives last.
class ChainNode : public SearchNode {
 public:
  using SearchNode::SearchNode;

 protected:
  virtual Rank announcer() const = 0;
  // Handles a message of the algorithm's own types.
  virtual void handle_own(Rank from, Message message, Effects& effects) = 0;

  // Only the announcer may call these.
  void announce_solution(const Assignment& solution, Cost cost, Effects& effects);
  void announce_end(Effects& effects);

  void send_to_all_others(const Message& message, Effects& effects) const;

  Rank first() const { return setup().node.tree_begin; }
  Rank last() const { return setup().node.tree_end - 1; }
  // Returns the cost of the best solution that this node has been told of.
  Cost best_cost() const { return best_cost_; }

 private:
  void handle(Rank from, Message message, Effects& effects) final;
  void keep_solution(const Assignment& solution, Cost cost);

  Cost best_cost_ = kForbidden;
  std::uint32_t best_value_ = 0;
};

}  // namespace asymdpop
