#pragma once

#include <optional>

#include "agent/core/local_plan.h"
#include "agent/core/position.h"

namespace asymdpop {

// One node's part in the depth-first search: it passes the token to each unvisited neighbour in
// rank order, then back. The token is the count of visited nodes, as ranks are a preorder.
class Dfs {
 public:
  struct Token {
    Rank to = 0;
    Rank visited = 0;
  };

  // `node` must outlive it.
  explicit Dfs(const NodePlan& node) : node_(node), position_{.self = node.rank} {}

  // A root calls this. Like `receive`, it returns the token to send, if any.
  std::optional<Token> start();
  std::optional<Token> receive(Rank from, Rank visited);

  bool is_done() const { return position_.subtree_end != 0; }
  // The position is complete once the search is done.
  const Position& position() const { return position_; }

 private:
  std::optional<Token> pass_on(Rank visited);

  const NodePlan& node_;
  Position position_;
};

}  // namespace asymdpop
