#include "agent/pruning/factors.h"

#include <algorithm>
#include <map>

namespace asymdpop::pruning {

std::size_t Factor::cell_count() const {
  std::size_t count = 1;
  for (const Dimension& dimension : dimensions) count *= dimension.size;
  return count;
}

std::vector<Cost> Factor::cells_of(const Table& table) const {
  const std::vector<std::uint64_t> offsets = cell_offsets(dimensions, table.strides(dimensions));
  std::vector<Cost> cells(offsets.size());
  with_cell_type(table.cell_bytes, [&]<typename Cell>(Cell) {
    std::ranges::transform(
        offsets, cells.begin(), [source = table.cells<Cell>()](std::uint64_t at) {
          return source[at] >= kInfinity<Cell> ? kForbidden : static_cast<Cost>(source[at]);
        });
  });
  return cells;
}

std::vector<Cost> Factor::costs() const {
  if (functions.size() == 1) return cells_of(functions.front());
  std::vector<Cost> sums(cell_count());
  for (const Table& function : functions) {
    std::ranges::transform(sums, cells_of(function), sums.begin(), add_costs);
  }
  return sums;
}

std::vector<Factor> factors_of(const BucketShape& shape, std::span<const Table> functions,
                               std::span<const Term> terms, const VariableFacts& facts) {
  std::vector<Factor> factors;
  std::map<Scope, std::size_t> by_context;
  const auto factor_for = [&](const Scope& scope) -> Factor& {
    const auto [entry, is_new] =
        by_context.try_emplace(scope.without({shape.variable}), factors.size());
    if (!is_new) return factors[entry->second];
    Factor& factor = factors.emplace_back();
    for (const Rank variable : entry->first) {
      factor.dimensions.push_back({variable, facts.size[variable]});
      factor.places.push_back(std::ranges::find(shape.context, variable) - shape.context.begin());
    }
    factor.dimensions.push_back({shape.variable, shape.values});
    factor.places.push_back(shape.context.size());
    return factor;
  };
  factor_for({});
  for (const Table& function : functions)
    factor_for(function.scope()).functions.push_back(function);
  for (const Term& term : terms) factor_for(term.weights.scope()).terms.push_back(term);
  return factors;
}

}  // namespace asymdpop::pruning
