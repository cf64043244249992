#pragma once

#include <cstdint>
#include <vector>

#include "common/problem/problem.h"
#include "common/tree/scope.h"

namespace asymdpop {

// What the committee knows of a problem.
struct Shape {
  struct Limit {
    std::vector<Scope> terms;
    bool is_priced = false;
    unsigned sign_bit = kLimitBits;  // The magnitude of a rule's sum is below 2 to this power.

    Scope scope() const {
      Scope all;
      for (const Scope& term : terms) all.unite(term);
      return all;
    }
  };

  std::vector<std::uint32_t> sizes;  // Each rank has one.
  std::vector<Scope> functions;
  std::vector<Limit> limits;

  double cells_of(const Scope& scope) const {
    double cells = 1;
    for (const Rank variable : scope) cells *= sizes[variable];
    return cells;
  }
};

}  // namespace asymdpop
