#include "common/input/table_builder.h"

#include <algorithm>
#include <utility>
#include <vector>

namespace asymdpop {

TableBuilder::TableBuilder(const Axes& axes, Reading& reading)
    : TableBuilder(reading.check_table(axes), reading) {}

TableBuilder::TableBuilder(std::size_t cells, Reading& reading) {
  reading.reserve_cells(cells);
  costs_.units.assign(cells, kUnset);
}

void TableBuilder::set_remaining(Decimal cost) {
  if (std::ranges::find(costs_.units, kUnset) == costs_.units.end()) return;
  const Cost units = to_units(cost);
  std::ranges::replace(costs_.units, kUnset, units);
}

std::shared_ptr<const Costs> TableBuilder::finish() {
  const auto ends_in_zero = [](Cost cost) { return cost == kForbidden || cost % 10 == 0; };
  for (; costs_.decimals > 0 && std::ranges::all_of(costs_.units, ends_in_zero);
       --costs_.decimals) {
    for (Cost& cost : costs_.units) cost = cost == kForbidden ? cost : cost / 10;
  }
  return std::make_shared<const Costs>(std::move(costs_));
}

Cost TableBuilder::to_units(Decimal cost) {
  if (cost.places <= costs_.decimals) return rescale(cost.units, costs_.decimals - cost.places);
  for (Cost& units : costs_.units) {
    if (units != kUnset) units = rescale(units, cost.places - costs_.decimals);
  }
  costs_.decimals = cost.places;
  return cost.units;
}

}  // namespace asymdpop
