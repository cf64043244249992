#pragma once

#include <cstdint>
#include <limits>

namespace asymdpop {

// Counts elementary operations on scopes, such as a look at one variable, so that a caller can
// bound a computation without reading a clock.
struct OperationCount {
  std::uint64_t done = 0;
  std::uint64_t most = std::numeric_limits<std::uint64_t>::max();

  bool is_over() const { return done > most; }
};

}  // namespace asymdpop
