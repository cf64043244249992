#pragma once

#include <cstddef>
#include <optional>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "common/formats/yaml/domain.h"
#include "common/input/axes.h"
#include "common/input/source.h"
#include "common/problem/problem.h"

namespace asymdpop::yaml {

// A variable as constraints refer to it.
struct Symbol {
  Variable variable;
  const IndexedDomain* domain;
  std::size_t index = 0;  // Unless it is external, this is its position in Problem::variables.
  // An external or `partial` variable is fixed at this position of its domain.
  std::optional<std::size_t> fixed;
};

using Symbols = std::unordered_map<std::string_view, Symbol>;

// Throws a FileError at `place`, with a likely correction, if no variable has the name.
const Symbol& look_up(std::string_view name, const Symbols& symbols, Place place);

// Both return the `variables` that are not fixed: as a table's axes, or as a function's scope.
Axes free_axes(const std::vector<Symbol>& variables);
std::vector<std::size_t> free_scope(const std::vector<Symbol>& variables);

}  // namespace asymdpop::yaml
