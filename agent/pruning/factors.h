#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "agent/pruning/bucket_shape.h"
#include "agent/pruning/limits.h"

namespace asymdpop::pruning {

// A bucket's functions and terms on one scope, as they came. The bucket's variable is innermost.
struct Factor {
  std::vector<Dimension> dimensions;
  // Each dimension has its variable's position in the context, or the context's size for the last.
  std::vector<std::size_t> places;
  std::vector<Table> functions;
  std::vector<Term> terms;

  std::size_t cell_count() const;
  // Returns one of its tables in its own layout, above the table's offset or as kForbidden.
  std::vector<Cost> cells_of(const Table& table) const;
  // Returns the sum of its functions likewise.
  std::vector<Cost> costs() const;
};

// The first has the bucket's variable alone.
std::vector<Factor> factors_of(const BucketShape& shape, std::span<const Table> functions,
                               std::span<const Term> terms, const VariableFacts& facts);

}  // namespace asymdpop::pruning
