#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "tools/audit/ground_truth.h"
#include "tools/audit/routes.h"

namespace asymdpop::privacy {

struct ShownEntry {
  std::size_t function = 0;
  std::uint64_t cell = 0;
};

// Finds the cells of an opened sum where all of the others' terms but one forbid, and the raw
// number gives that one away. With a single such term the opener has counted it already.
std::vector<ShownEntry> shown_beside_forbidden(const std::string& opener, const SeenTable& sum,
                                               const GroundTruth& truth, const Routes& routes);

}  // namespace asymdpop::privacy
