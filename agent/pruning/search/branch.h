#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "agent/pruning/bucket_shape.h"
#include "agent/pruning/search/kernel.h"
#include "agent/pruning/search/row_sums.h"
#include "agent/pruning/search/seen_rows.h"

namespace asymdpop::pruning {

// Makes the candidates for one child of a bucket. A child sees only its own context, so survivors
// that differ elsewhere are one candidate to it.
class Branch {
 public:
  // `layout` is that of the bucket's context followed by its variable. `shape` and `sums` must
  // outlive it.
  Branch(const BucketShape& shape, std::size_t child, const RowLayout& layout,
         std::size_t context_words, const RowSums& sums, const NodeSetup& setup);

  // Returns candidates that ask for the least slack below each survivor, with a group for each row.
  // `rows` gets the row of each survivor.
  wire::Candidates ask_about(std::span<const Survivor> survivors, const wire::Candidates& batch,
                             std::vector<std::uint32_t>& rows);

  // Returns the survivors as candidates of the batch's own groups, without those that can do no
  // better than one before them. `kept` gets the position of each row's survivor.
  wire::Candidates hand_over(std::span<const Survivor> survivors, const wire::Candidates& batch,
                             std::vector<std::uint32_t>& kept);

  // Tells whether survivors should come with the best first, so that the others are merged into it.
  bool merges_many() const { return can_merge_ && 4 * rows_merged_ >= rows_tried_; }

 private:
  wire::Candidates rows_of(std::span<const Survivor> survivors,
                           const wire::Candidates& batch) const;
  void keep_rows(wire::Candidates& candidates, std::size_t rows,
                 std::span<const std::uint32_t> kept) const;
  bool is_merging_worthwhile();

  Rank variable_;
  std::size_t child_;
  const RowSums& sums_;
  RowLayout layout_;
  std::size_t words_;  // A row has those of its values and of its sums.
  std::size_t context_words_;
  Field own_;
  std::vector<Move> moves_;
  bool can_merge_;
  SeenRows seen_;
  std::uint64_t questions_ = 0;
  std::uint64_t query_ = 0;  // What it has seen belongs to this query of the bucket's parent.
  std::uint64_t batches_ = 0;
  std::uint64_t rows_tried_ = 0;
  std::uint64_t rows_merged_ = 0;
};

}  // namespace asymdpop::pruning
