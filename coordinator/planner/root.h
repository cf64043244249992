#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "common/base/error.h"
#include "common/base/text.h"

namespace asymdpop {

// Returns the position of the variable that the settings name as the root, or nothing if they name
// none. The variables are those of a Problem or of a Structure. Throws an Error if the root is not
// among them.
template <typename Named>
std::optional<std::size_t> find_root(const std::vector<Named>& variables, const std::string& root) {
  if (root.empty()) return std::nullopt;
  const auto found = std::ranges::find(variables, root, &Named::name);
  if (found != variables.end()) return found - variables.begin();
  std::vector<std::string> names;
  for (const Named& variable : variables) {
    if constexpr (requires { variable.hidden; }) {
      if (variable.hidden) continue;
    }
    names.push_back(variable.name);
  }
  throw bad_input("--root names '{}', which is not a variable; choose from {}", root,
                  list_names(names));
}

}  // namespace asymdpop
