#include "tools/audit/readable.h"

#include <cstdint>

#include "tools/logs/table_text.h"

namespace asymdpop::privacy {
namespace {

std::vector<Value> values_at(std::uint64_t cell, const AuditedFunction& function) {
  std::vector<Value> values(function.domains.size());
  for (std::size_t axis = values.size(); axis-- > 0; cell /= function.domains[axis]->size()) {
    values[axis] = (*function.domains[axis])[cell % function.domains[axis]->size()];
  }
  return values;
}

}  // namespace

ReadableReconstruction make_readable(const AuditedFunction& function, const Audit& audit) {
  const auto text_of = [&audit](Cost cost) -> std::optional<std::string> {
    if (!is_finite(cost)) return std::nullopt;
    return cost_text(cost, audit.decimals, audit.maximize);
  };
  const Reconstruction& learnt = *function.reconstruction;
  ReadableReconstruction readable;
  for (const std::optional<Cost> difference : learnt.differences) {
    readable.differences.push_back(text_of(difference.value_or(kUnknown)));
    readable.has_finite_difference |= difference.has_value();
  }
  if (learnt.best_piece && !readable.has_finite_difference) {
    for (const Cost cell : learnt.best_piece->cells) readable.table.push_back(text_of(cell));
  }
  for (const std::uint64_t cell : learnt.forbidden_cells) {
    readable.forbidden.push_back(values_at(cell, function));
  }
  return readable;
}

std::string join_costs(const ReadableReconstruction::CostTexts& costs, std::string_view separator,
                       std::string_view absent) {
  std::string text;
  for (const std::optional<std::string>& cost : costs) {
    if (!text.empty()) text += separator;
    text += cost ? *cost : absent;
  }
  return text;
}

}  // namespace asymdpop::privacy
