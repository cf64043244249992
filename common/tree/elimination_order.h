#pragma once

#include <optional>
#include <vector>

#include "common/tree/operation_count.h"
#include "common/tree/scope.h"

namespace asymdpop {

// The mini-batches in which `node` eliminates the variables of `scopes` that have it as their site.
// The variable with the smallest bucket goes first. A batch has `ke` variables that tables connect,
// and more where that costs nothing and saves a large table; a remainder joins the last batch of
// its group. Gives up at a bucket over `most_cells`, or once `operations` is over its limit.
std::optional<std::vector<Scope>> choose_batches(const std::vector<Scope>& scopes, Rank node,
                                                 const VariableFacts& facts, std::uint32_t ke,
                                                 double most_cells, OperationCount& operations);

}  // namespace asymdpop
