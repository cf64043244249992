#pragma once

#include <map>
#include <optional>
#include <vector>

#include "agent/pruning/bucket.h"
#include "agent/pruning/tree_top.h"

namespace asymdpop::pruning {

// A node of a pruned run. It first passes functions up the pseudo-tree, and keeps those that name a
// variable sited at it. After that it only carries the messages of its buckets, if it has any.
class PrunedNode : public Node {
 public:
  explicit PrunedNode(const NodeSetup& setup);

  void start(Effects& effects) override { gather_if_complete(effects); }
  void receive(Rank from, Message message, Effects& effects) override;
  void take_task(const wire::Task& task, Effects& effects);

  void add_dead_ends(wire::Report& report) const;

 private:
  void receive_functions(Rank child, Message message);
  void gather_if_complete(Effects& effects);
  void send_up(std::vector<Table> tables, const std::vector<const HeldFunction*>& origins,
               std::vector<Term> terms, Effects& effects);
  void deliver(Outbox outbox, Effects& effects);

  NodeSetup setup_;
  std::vector<BucketShape> shapes_;
  std::map<Rank, std::size_t> positions_;  // This finds a variable's shape and its bucket.
  std::map<Rank, Rank> parents_;           // This has the children of the buckets here.
  std::map<Rank, std::vector<HeldFunction>> from_children_;
  bool has_gathered_ = false;
  std::deque<Bucket> buckets_;
  std::optional<TreeTop> top_;  // Only a root has one.
};

}  // namespace asymdpop::pruning
