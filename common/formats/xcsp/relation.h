#pragma once

#include <cstddef>
#include <memory>
#include <vector>

#include "common/formats/xcsp/domain.h"
#include "common/formats/xcsp/element.h"
#include "common/input/reading.h"

namespace asymdpop::xcsp {

// One position in a relation's tuples. Two share an axis if a scope repeats a variable.
struct Column {
  const IndexedDomain* domain;
  std::size_t axis;

  auto operator<=>(const Column&) const = default;
};

// One table, or in the asymmetric form `58 18:1 2` one for each column's agent.
using Sides = std::vector<std::shared_ptr<const Costs>>;

// Reads a <relation> into tables over `axes`. Tuples outside the domains are skipped, since one
// relation may serve several domains.
Sides tabulate_relation(const Element& relation, const std::vector<Column>& columns,
                        const Axes& axes, Reading& reading);

}  // namespace asymdpop::xcsp
