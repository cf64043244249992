#pragma once

#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "agent/pruning/bucket_message.h"
#include "agent/pruning/diffusion.h"
#include "agent/pruning/search/slack_search.h"

namespace asymdpop::pruning {

// One variable at its site. It takes a request from its parent, asks its children, and answers.
class Bucket {
 public:
  // `shape` must outlive it.
  Bucket(const BucketShape& shape, std::vector<Table> functions, const NodeSetup& setup);

  // Throws ProtocolError unless a request from another site is safe to take.
  void check(const BucketMessage& request) const;
  // Takes a request, or a child's answer. Throws ProtocolError if it comes out of turn.
  void take(BucketMessage message, Outbox& outbox);

  std::uint64_t dead_ends() const { return dead_ends_; }

 private:
  void take_answer(BucketMessage answer, Outbox& outbox);
  void spread(const wire::Spread& request, Outbox& outbox);
  void ask_for_bounds(const wire::Cap& request, Outbox& outbox);
  void take_bounds(std::size_t child, const wire::Bounds& bounds, std::vector<Table> tables);
  void send_bounds(Outbox& outbox);
  void go_on_searching(SlackSearch::Step step, Outbox& outbox);
  void ask(std::size_t child, BucketMessage request, Outbox& outbox);

  const BucketShape& shape_;
  NodeSetup setup_;
  std::shared_ptr<void> reservation_;
  // Each child that owes an answer is here, with its position and the kind of answer.
  std::map<Rank, std::pair<std::size_t, std::size_t>> awaited_;

  std::optional<Diffusion> diffusion_;  // It has the functions until it is done.
  std::vector<Table> functions_;

  // These serve while tables are being made.
  std::uint64_t cap_ = 0;
  Cost constant_ = 0;
  std::uint32_t cell_bytes_ = 0;
  std::vector<std::vector<Table>> from_children_;
  std::vector<std::uint32_t> searched_;

  std::optional<SlackSearch> search_;
  std::uint64_t dead_ends_ = 0;
};

}  // namespace asymdpop::pruning
