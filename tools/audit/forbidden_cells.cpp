#include "tools/audit/forbidden_cells.h"

#include <algorithm>

namespace asymdpop::privacy {
namespace {

// Says whether the low bits of a forbidden cell of an opened sum are those of its finite terms. A
// log without raw numbers is of a version that marked forbidden cells in the top bits alone.
bool shows_finite_terms(const Grid& sum, std::uint64_t cell, SealedCell finite_sum) {
  constexpr SealedCell kLowBits = (SealedCell{1} << 48) - 1;
  return sum.raw.empty() || ((sum.raw[cell] - finite_sum) & kLowBits) == 0;
}

}  // namespace

std::vector<ShownEntry> shown_beside_forbidden(const std::string& opener, const SeenTable& sum,
                                               const GroundTruth& truth, const Routes& routes) {
  std::vector<std::size_t> terms;
  for (const std::size_t term : truth.on_scope(sum.grid.axes)) {
    if (routes.can_carry(sum, *truth.functions()[term].function)) terms.push_back(term);
  }
  const auto is_others = [&](std::size_t term) {
    const auto& owner = truth.functions()[term].function->owner;
    return owner && owner != opener;
  };
  if (std::ranges::count_if(terms, is_others) < 2) return {};
  std::vector<ShownEntry> shown;
  for (std::uint64_t cell = 0; cell < sum.grid.cells.size(); ++cell) {
    if (sum.grid.cells[cell] != kForbidden) continue;
    SealedCell finite_sum = 0;
    std::vector<std::size_t> unknown;
    for (const std::size_t term : terms) {
      const Cost cost = truth.functions()[term].costs.cells[cell];
      if (cost == kForbidden) continue;
      finite_sum += to_sealed_cell(cost);
      if (is_others(term)) unknown.push_back(term);
    }
    if (unknown.size() == 1 && shows_finite_terms(sum.grid, cell, finite_sum)) {
      shown.push_back({unknown.front(), cell});
    }
  }
  return shown;
}

}  // namespace asymdpop::privacy
