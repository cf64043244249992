#pragma once

#include <algorithm>
#include <string>

#include "common/input/number.h"
#include "common/input/source.h"
#include "common/problem/problem.h"

// Errors about a function whose file is no longer at hand. Each `work` is given the function's
// place.
namespace asymdpop::expression {

auto with_place_of(const Function& function, const auto& work) {
  const std::size_t colon = function.place.rfind(':');
  const auto line = parse_number<std::size_t>(std::string_view(function.place).substr(colon + 1));
  const Source source{line ? function.place.substr(0, colon) : function.place,
                      std::string(std::max<std::size_t>(line.value_or(1), 1) - 1, '\n')};
  return work(Place{&source, source.text.size()});
}

auto about_function(const Function& function, const auto& work) {
  const char* kind = function.is_a(SplitConstraint::Kind::capacity) ? "resource" : "constraint";
  return with_place_of(function, [&](Place place) {
    return about(function.is_a(SplitConstraint::Kind::use) ? "use" : kind,
                 function.constraint_name(), place, [&] { return work(place); });
  });
}

}  // namespace asymdpop::expression
