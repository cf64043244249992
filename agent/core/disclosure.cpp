#include "agent/core/disclosure.h"

namespace asymdpop {
namespace {

// Returns the cell of `term` that adds to `cell` of `sum`.
std::uint64_t cell_within(const Table& term, const Table& sum, std::uint64_t cell) {
  std::uint64_t within = 0;
  for (auto inner = sum.dimensions.rbegin(); inner != sum.dimensions.rend(); ++inner) {
    within += cell % inner->size * term.stride(inner->variable);
    cell /= inner->size;
  }
  return within;
}

}  // namespace

void Disclosure::reveal(const HeldFunction& function, std::uint64_t cell) {
  if (!counts_for(function)) return;
  std::vector<bool>& cells = revealed_[*function.private_index][function.table.dimensions];
  if (cells.empty()) cells.resize(function.table.cell_count());
  if (!cells[cell]) ++counts_.revealed;
  cells[cell] = true;
}

void Disclosure::reveal_all(const HeldFunction& function) {
  if (!counts_for(function)) return;
  for (std::uint64_t cell = 0, count = function.table.cell_count(); cell < count; ++cell) {
    reveal(function, cell);
  }
}

void Disclosure::reveal_in_sum(const HeldFunction& function, const Table& sum, bool is_only_term) {
  if (is_only_term) return reveal_all(function);
  if (!counts_for(function) || sum.offset > 0) return;
  for (std::uint64_t cell = 0, count = sum.cell_count(); cell < count; ++cell) {
    if (sum.cost(cell) == 0) reveal(function, cell_within(function.table, sum, cell));
  }
}

EntropyCounts Disclosure::counts(const Problem& share) const {
  return {private_entries(share), counts_.revealed, counts_.learnt};
}

}  // namespace asymdpop
