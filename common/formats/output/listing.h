#pragma once

#include <string_view>
#include <vector>

#include "common/formats/write.h"

namespace asymdpop {

// A problem as a YAML or JSON file lists it: a constraint that was split is one expression again,
// where that is known, and has no running totals.
struct Listing {
  struct Constraint {
    std::string_view name;
    // It has the owner, and the costs unless there is an expression.
    const Function* function = nullptr;
    std::vector<std::string_view> variables;
    std::string_view expression;
    std::string_view expression_key;
    std::string_view part_of;
  };

  struct Stock {
    const Resource* resource = nullptr;
    std::string_view capacity;  // A number or a list. It is empty in the share of a user.
  };

  Problem declared;  // It has only variables.
  std::vector<Constraint> constraints;
  std::vector<Stock> resources;
  // Each of these is the first term of one.
  std::vector<const Function*> uses;
  std::vector<const Function*> own_cost_rules;
};

// The listing refers to `problem`.
Listing listing_of(const Problem& problem, SharedParts shared_parts);

}  // namespace asymdpop
