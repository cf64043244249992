#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "agent/core/node.h"
#include "agent/rivals/search/bounds.h"
#include "agent/rivals/search/held_costs.h"

namespace asymdpop {

// Every search has these message types.
inline constexpr std::uint32_t kReady = 1;
inline constexpr std::uint32_t kTerminate = 2;

// Returns what holds for every algorithm that is built on SearchNode.
AlgorithmTraits search_traits(std::string_view name, Reach reach);

// Returns whether just the ranks from `begin` up to, but not including, `end` have values.
bool assigns_range(const Assignment& assignment, Rank begin, Rank end);

// The base of every search, which begins and ends it. READY goes up the pseudo-tree with the sum of
// the offsets that the bounds leave out. Once it has reached the root, every node is there to
// search.
class SearchNode : public Node {
 public:
  explicit SearchNode(const NodeSetup& setup);
  SearchNode(const SearchNode&) = delete;
  SearchNode& operator=(const SearchNode&) = delete;

  void start(Effects& effects) final;
  void receive(Rank from, Message message, Effects& effects) final;

 protected:
  // Is called at the root only, once every node is ready.
  virtual void begin_search(Effects& effects) = 0;
  // Handles any message but READY, until the node has finished.
  virtual void handle(Rank from, Message message, Effects& effects) = 0;
  // An algorithm may override these to send tables with READY.
  virtual void take_tables(std::size_t branch, const std::vector<Table>& tables);
  virtual std::vector<Table> tables_for_parent() { return {}; }

  // Ends the node's work. Only a root's `least_cost` counts; if that is kForbidden, no node's
  // `value` does.
  void finish(std::uint32_t value, Cost least_cost, Effects& effects);

  const NodeSetup& setup() const { return setup_; }
  const Position& position() const { return setup_.position; }
  Rank self() const { return setup_.position.self; }
  std::uint32_t domain_size() const { return domain_size_; }
  HeldCosts& costs() { return costs_; }

 private:
  void go_on_if_ready(Effects& effects);

  NodeSetup setup_;
  std::uint32_t domain_size_;
  HeldCosts costs_;
  std::vector<Rank> unready_children_;
  Cost offset_;  // This sums the offsets of the node and of the branches that are ready.
  bool has_finished_ = false;
};

}  // namespace asymdpop
