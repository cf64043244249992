#include "agent/pruning/fewer_tables.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <optional>
#include <utility>

namespace asymdpop::pruning {

std::vector<TableSum> add_covered_tables(std::vector<Table> tables, std::uint64_t most_cells,
                                         const NodeSetup& setup) {
  std::vector<std::size_t> widest_first(tables.size());
  std::iota(widest_first.begin(), widest_first.end(), 0);
  std::ranges::stable_sort(widest_first, std::greater(), [&tables](std::size_t index) {
    return tables[index].dimensions.size();
  });
  std::vector<TableSum> sums;
  // The sums that can take more terms, widest first: those on each variable, and the last of all.
  std::map<Rank, std::vector<std::size_t>> covers;
  std::optional<std::size_t> last_cover;
  std::vector<Scope> scopes;
  const auto narrowest_cover = [&](const Scope& scope) -> std::optional<std::size_t> {
    if (scope.empty()) return last_cover;
    const auto count = [&covers](Rank variable) { return covers[variable].size(); };
    const std::vector<std::size_t>& few = covers[std::ranges::min(scope, {}, count)];
    const auto found = std::find_if(few.rbegin(), few.rend(),
                                    [&](std::size_t sum) { return scopes[sum].includes(scope); });
    return found == few.rend() ? std::nullopt : std::optional(*found);
  };
  for (const std::size_t index : widest_first) {
    Scope scope = tables[index].scope();
    if (const std::optional<std::size_t> cover = narrowest_cover(scope)) {
      sums[*cover].terms.push_back(index);
      continue;
    }
    if (tables[index].cell_count() <= most_cells) {
      for (const Rank variable : scope) covers[variable].push_back(sums.size());
      last_cover = sums.size();
    }
    scopes.push_back(std::move(scope));
    sums.push_back({.terms = {index}});
  }
  for (TableSum& sum : sums) {
    std::vector<Table> terms;
    for (const std::size_t index : sum.terms) terms.push_back(std::move(tables[index]));
    sum.table = terms.size() == 1 ? std::move(terms.front()) : setup.minimise(terms, {});
  }
  return sums;
}

}  // namespace asymdpop::pruning
