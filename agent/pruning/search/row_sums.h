#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "agent/pruning/limits.h"
#include "agent/pruning/search/kernel.h"

namespace asymdpop::pruning {

// What a bucket knows of the limits of its tree. Each list has an entry for each of those.
struct BucketLimits {
  BucketLimits() = default;
  // Both throw ProtocolError if the message does not fit the limits.
  BucketLimits(std::span<const Term> own_terms, const wire::Cap& request,
               const std::vector<bool>& priced_limits);
  void add_child(std::size_t position, const wire::Bounds& bounds);

  std::span<const Term> terms;
  std::vector<ExactSlopes> slopes;
  std::vector<SumRange> in_branch;
  std::vector<std::size_t> child;  // At most one child's branch has a width, and this is that.
  std::vector<Cost> width_below;
};

// The limits in one bucket's search. For each limit with a width in the branch, a row has its
// room: how far the least sum that it can come to is below 0. Rooms that have the same future are
// made equal, so that their rows merge.
class RowSums {
 public:
  // `layout` is that of the bucket's context.
  RowSums(const BucketLimits& limits, Rank variable, const RowLayout& layout);

  // Returns the words that a row has after its values, here or at that child.
  std::size_t words() const { return kWordsPerRoom * limits_.size(); }
  std::size_t words_for(std::size_t child) const;

  // Adds the slack that has become certain, and drops the survivors that overspend.
  void charge(const wire::Candidates& batch, Survivors& survivors) const;
  // Writes those words of the child's rows, laid out as in wire::Candidates.
  void write(std::size_t child, const wire::Candidates& batch, std::span<const Survivor> survivors,
             std::uint32_t* words) const;

 private:
  static constexpr std::size_t kWordsPerRoom = 2;

  struct Limit {
    ExactSlopes slopes;
    Cost width = 0;
    Cost width_below = 0;
    std::size_t child = 0;
    std::vector<Lookup> terms;
  };

  // Calls `take` with each survivor's position, and the range of the sum that it leaves.
  template <typename Take>
  void follow(std::size_t index, const wire::Candidates& batch, std::span<const Survivor> survivors,
              Take take) const;

  std::size_t first_word_;
  std::vector<Limit> limits_;
};

}  // namespace asymdpop::pruning
