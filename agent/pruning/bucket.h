#pragma once

#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "agent/pruning/bucket_message.h"
#include "agent/pruning/diffusion.h"
#include "agent/pruning/search/slack_search.h"
#include "agent/pruning/smoothing/smoothing.h"
#include "agent/pruning/walk/neighbourhoods.h"

namespace asymdpop::pruning {

// One variable at its site. It takes a request from its parent, asks its children, and answers.
class Bucket {
 public:
  // `shape` must outlive it.
  Bucket(const BucketShape& shape, std::vector<Table> functions, std::vector<Term> terms,
         const NodeSetup& setup);

  // Throws ProtocolError unless a request from another site is safe to take.
  void check(const BucketMessage& request) const;
  // Takes a request, or a child's answer. Throws ProtocolError if it comes out of turn.
  void take(BucketMessage message, Outbox& outbox);

  std::uint64_t dead_ends() const { return dead_ends_; }

 private:
  void take_answer(BucketMessage answer, Outbox& outbox);
  void spread(const wire::Spread& request, Outbox& outbox);
  // These two are for a part that asks all children at once, and answers when they have.
  template <typename Part, typename Request>
  void ask_all(std::optional<Part>& part, Request request, Outbox& outbox);
  template <typename Part>
  void answer_if_due(Part& part, Outbox& outbox);
  void ask_for_bounds(const wire::Cap& request, Outbox& outbox);
  void take_bounds(std::size_t child, const wire::Bounds& bounds, std::vector<Table> tables);
  void send_bounds(Outbox& outbox);
  template <typename Question, typename Answer>
  void go_on(std::variant<Question, Answer> step, Outbox& outbox);
  void ask(std::size_t child, BucketMessage request, Outbox& outbox);

  const BucketShape& shape_;
  NodeSetup setup_;
  std::shared_ptr<void> reservation_;
  // Each child that owes an answer is here, with its position and the kind of answer.
  std::map<Rank, std::pair<std::size_t, std::size_t>> awaited_;

  std::vector<Table> as_given_;
  std::vector<Term> terms_;
  std::optional<Diffusion> diffusion_;  // It is there until it is done.
  std::optional<Smoothing> smoothing_;
  std::optional<Neighbourhoods> neighbourhoods_;
  std::vector<Table> functions_;  // They are as diffusion or smoothing has left them.

  // These serve while tables are being made.
  std::uint64_t cap_ = 0;
  Cost constant_ = 0;
  std::uint32_t cell_bytes_ = 0;
  std::vector<std::vector<Table>> from_children_;
  std::vector<std::uint32_t> searched_;
  BucketLimits limits_;

  std::optional<SlackSearch> search_;
  std::uint64_t dead_ends_ = 0;
};

}  // namespace asymdpop::pruning
