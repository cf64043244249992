#pragma once

#include <cstddef>
#include <memory>

#include "common/input/axes.h"
#include "common/input/number.h"
#include "common/input/reading.h"
#include "common/problem/cost.h"

namespace asymdpop {

// Collects costs of mixed decimal places into one table.
class TableBuilder {
 public:
  // Starts with no cell set. Throws an Error if the table would pass a limit of `reading`.
  TableBuilder(const Axes& axes, Reading& reading);
  TableBuilder(std::size_t cells, Reading& reading);

  std::size_t size() const { return costs_.units.size(); }
  bool is_set(std::size_t cell) const { return costs_.units[cell] != kUnset; }

  void set(std::size_t cell, Decimal cost) {
    costs_.units[cell] = cost.places == costs_.decimals ? cost.units : to_units(cost);
  }
  void set_remaining(Decimal cost);

  // Returns the table, at the fewest places that hold it. Requires that every cell is set.
  std::shared_ptr<const Costs> finish();

 private:
  static constexpr Cost kUnset = -kForbidden;

  // Returns `cost` at the table's scale, after giving the table more places if it needs them.
  Cost to_units(Decimal cost);

  Costs costs_;
};

}  // namespace asymdpop
