#pragma once

#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "agent/pruning/walk/beam.h"
#include "agent/pruning/walk/terrain.h"

namespace asymdpop::pruning {

// The root's part in the search around an assignment, which is iterated local search. Each round
// tries many neighbourhoods of the present values, and makes all moves that do not touch, even
// those that gain nothing. When rounds stop gaining, it goes back to its base and changes a region
// at random. When such kicks stop gaining, it begins again from random values.
class Walk {
 public:
  // Throws ProtocolError if the task's places are malformed.
  Walk(const wire::Task::Walk& first_task, std::vector<bool> priced_limits);

  // Goes on from the task's assignment, if that is better than any that it has met.
  void take_task(const wire::Task::Walk& task);
  wire::Freed begin_round(std::vector<float> prices);
  // These two throw ProtocolError if the answer does not fit the round.
  wire::Beams take_outlook(const wire::Outlook& outlook);
  void take_moves(const wire::Extended& extended);

  // Returns its best assignment that breaks no rule, and the cost of that, if it has one.
  const std::vector<std::uint32_t>& best_values() const { return best_.values; }
  Cost best_cost() const { return best_.score.is_feasible() ? best_.score.cost : kForbidden; }

 private:
  struct Score {
    // This counts the rules, and the units by which limits are passed.
    double broken = std::numeric_limits<double>::infinity();
    Cost cost = 0;

    bool is_feasible() const { return broken == 0; }
    auto operator<=>(const Score&) const = default;
  };

  struct Point {
    Score score;
    std::vector<std::uint32_t> values;
  };

  Score score_of(const wire::Outlook& outlook) const;
  void judge(Score score);
  float slack_of(std::span<const Cost> sums) const;

  Terrain terrain_;
  std::vector<bool> priced_limits_;
  Random random_;
  std::vector<std::uint32_t> values_;
  Point best_;
  Point base_;                // It is the best since it last began again, and the latest of those.
  Score since_kick_;          // This is the best since the last kick.
  unsigned idle_rounds_ = 0;  // So many have not beaten that,
  unsigned rounds_on_base_ = 0;  // and so many have not beaten the base.

  // These hold for one round.
  std::vector<std::vector<std::uint32_t>> freed_;  // Each neighbourhood has rising places.
  std::vector<RoughSlopes> slopes_;
  std::vector<Cost> sums_;
  std::vector<float> room_;
};

}  // namespace asymdpop::pruning
