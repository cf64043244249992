#include "agent/core/dfs.h"

#include <algorithm>

namespace asymdpop {

std::optional<Dfs::Token> Dfs::start() { return pass_on(position_.self + 1); }

std::optional<Dfs::Token> Dfs::receive(Rank from, Rank visited) {
  expect(!is_done(), "the DFS token came after the search had left");
  if (!position_.children.empty()) {
    expect(from == position_.children.back() && visited > from && visited <= node_.tree_end,
           "the DFS token did not return from the child that had it");
    return pass_on(visited);
  }
  expect(!node_.is_root && from < position_.self && visited == position_.self &&
             std::ranges::binary_search(node_.neighbours, from),
         "the DFS token came out of turn");
  position_.parent = from;
  return pass_on(visited + 1);
}

std::optional<Dfs::Token> Dfs::pass_on(Rank visited) {
  const auto unvisited = std::ranges::lower_bound(node_.neighbours, visited);
  if (unvisited != node_.neighbours.end()) {
    position_.children.push_back(*unvisited);
    return Token{*unvisited, visited};
  }
  position_.subtree_end = visited;
  for (const Rank neighbour : node_.neighbours) {
    if (neighbour == position_.parent ||
        std::ranges::binary_search(position_.children, neighbour)) {
      continue;
    }
    (neighbour < position_.self ? position_.pseudo_parents : position_.pseudo_children)
        .push_back(neighbour);
  }
  if (position_.is_root()) return std::nullopt;
  return Token{position_.parent, visited};
}

}  // namespace asymdpop
