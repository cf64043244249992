#pragma once

#include <span>
#include <string>
#include <vector>

#include "common/base/error.h"

namespace asymdpop {

// A copy of a shared function whose costs are not those of the first holder's.
struct DifferingCopy {
  std::string function;
  std::vector<std::string> holders;
  std::string holder;
};

// Names the first function with its holders, and lists the others. Requires at least one copy.
Error copies_differ(std::span<const DifferingCopy> copies);

}  // namespace asymdpop
