#include "common/tree/memory.h"

#include <algorithm>

namespace asymdpop {

std::uint64_t process_overhead(const wire::Declaration& declaration) {
  constexpr double kCodeAndSockets = 18 << 20;
  constexpr double kPerVariableOrFunction = 4096;
  constexpr double kPerValue = 400;
  constexpr double kPerCost = 24;  // A cost is held as read, and again as it becomes a cell.
  double bytes = kCodeAndSockets;
  for (const wire::Variable& variable : declaration.variables()) {
    bytes += kPerVariableOrFunction + kPerValue * variable.domain_size();
  }
  for (const wire::FunctionScope& function : declaration.functions()) {
    double cells = 1;
    for (const auto variable : function.variables()) {
      cells *= declaration.variables(static_cast<int>(variable)).domain_size();
    }
    bytes += kPerVariableOrFunction + kPerCost * cells;
  }
  return static_cast<std::uint64_t>(std::min(bytes, 0x1p62));
}

}  // namespace asymdpop
