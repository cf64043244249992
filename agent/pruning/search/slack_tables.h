#pragma once

#include <cstdint>
#include <vector>

#include "agent/pruning/bucket_shape.h"
#include "agent/pruning/search/kernel.h"

namespace asymdpop::pruning {

// Tells the lookup where its table's variables are, for the bucket of `own` with rows of `layout`.
void locate(Lookup& lookup, Rank own, const RowLayout& layout);

// A bucket's tables, as the search uses them. The slack of a value is what the parts cost with it,
// less the least that each could cost. An assignment costs the tree's bound plus all its slacks.
class SlackTables {
 public:
  // `shape` and `layout`, which is that of its context, must outlive it.
  SlackTables(std::vector<std::vector<Table>> parts, const BucketShape& shape,
              const RowLayout& layout, const NodeSetup& setup);

  std::size_t count() const { return lookups_.size(); }

  // Returns each candidate with each value that keeps it below its limit, in the order of the rows.
  // Adds the candidates for which no value is allowed to `dead_ends`.
  Survivors expand(const wire::Candidates& candidates, std::uint64_t& dead_ends);

 private:
  bool is_worth_packing(const Table& table) const;
  void pack(Lookup& lookup) const;

  const BucketShape& shape_;
  const RowLayout& layout_;
  NodeSetup setup_;
  std::vector<Lookup> lookups_;
  std::uint32_t sum_bytes_ = 0;
  std::uint64_t rows_seen_ = 0;
};

}  // namespace asymdpop::pruning
