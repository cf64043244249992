#pragma once

#include <optional>
#include <vector>

#include "agent/pruning/bucket_message.h"
#include "agent/pruning/bucket_shape.h"
#include "agent/pruning/smoothing/cooling.h"
#include "agent/pruning/walk/walk.h"

namespace asymdpop::pruning {

// Stands in for the parent of a tree's highest bucket. It turns each of the coordinator's tasks
// into requests to that bucket, and the answers into a finding.
class TreeTop {
 public:
  // `highest` must outlive it.
  TreeTop(const BucketShape& highest, Rank root, const std::vector<bool>& priced_limits)
      : highest_(highest),
        root_(root),
        priced_limits_(priced_limits),
        units_{.prices = std::vector<Cost>(priced_limits.size())} {}

  // Throws ProtocolError if the task comes out of turn or is malformed.
  void take_task(const wire::Task& task, Outbox& outbox);
  void take_answer(BucketMessage answer, Outbox& outbox, Effects& effects);

 private:
  void take_minima(const wire::Minima& minima, Outbox& outbox);
  void take_slacks(const wire::Slacks& slacks, Outbox& outbox, Effects& effects);
  void take_bounds(const wire::Bounds& bounds);
  void begin_smoothing(const wire::Task::Smooth& task, Outbox& outbox);
  // These two return whether the task is done.
  bool take_beliefs(const wire::Beliefs& beliefs, Outbox& outbox);
  bool take_moves(const wire::Extended& extended, Outbox& outbox);
  void begin_walk(const wire::Task::Walk& task, Outbox& outbox);
  void begin_round(Outbox& outbox);
  template <typename Request>
  void ask(Request request, Outbox& outbox) const;
  void spread(bool is_last, Outbox& outbox) const;
  void ask_for_bounds(Outbox& outbox) const;
  void complete(const google::protobuf::RepeatedField<std::uint32_t>& values, Outbox& outbox);
  wire::Candidates only_candidate(std::uint64_t limit);
  // Returns the least cost of an assignment with this much slack.
  Cost cost_of(std::uint64_t slack) const;

  const BucketShape& highest_;
  Rank root_;
  std::vector<bool> priced_limits_;
  Units units_;
  std::vector<SumRange> sums_;            // Each limit has one, once there are tables.
  std::optional<wire::Finding> finding_;  // It is there while a task is under way.
  std::uint64_t cap_ = 0;
  unsigned rounds_ = 0;
  wire::Minima last_minima_;
  Cost first_gain_ = 0;
  std::optional<Cost> table_bound_;  // This and all slack are in `units_`.
  std::uint64_t queries_ = 0;
  std::uint64_t limit_ = 0;
  bool is_completing_ = false;
  std::optional<Cooling> cooling_;
  std::optional<Walk> walk_;
  std::uint64_t most_work_ = 0;  // The present walk ends after this.
};

}  // namespace asymdpop::pruning
