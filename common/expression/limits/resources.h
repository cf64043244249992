#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "common/input/parts.h"
#include "common/input/reading.h"

// The limits that are declared as such, and not found in an expression. A `label` has the name, the
// owner and the place. Each function throws an Error that gives the cause and the remedy.
namespace asymdpop::expression {

inline constexpr std::size_t kMostPeriods = 100'000;
inline constexpr std::string_view kPeriod = "period";

// There is one capacity for all periods, or one for each.
void add_capacity(const Resource& resource, std::span<const Decimal> capacities,
                  const std::string& place, FunctionAdder& functions);

// Returns the names that the amount reads, but for `period`.
std::vector<std::string> variables_of_amount(std::string_view amount);

// Throws if a variable has the name by which an amount reads the period.
void check_period_is_free(const Problem& problem);

// The label also has the amount as its expression, and `variables_of_amount` as its scope.
void add_use(const Resource& resource, Function label, const Problem& problem,
             FunctionAdder& functions, Reading& reading);

// Takes a table on the label's scope for each period. No file can hold such a use.
void add_use(const Resource& resource, Function label, std::span<const Costs> amounts,
             FunctionAdder& functions);

// The bound is the most that the owner's costs may add up to, or the least if they are utilities.
void add_own_cost_rule(Function label, Decimal bound, Objective objective,
                       FunctionAdder& functions);

// Gives each own-cost rule the costs that its owner now has, and checks all limits. Call it last,
// and again whenever costs have been added. Its errors name their place.
void complete_limits(Problem& problem, Reading& reading);

}  // namespace asymdpop::expression
