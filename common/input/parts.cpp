#include "common/input/parts.h"

#include <fmt/format.h>

#include <numeric>

namespace asymdpop {

Parts one_part(std::size_t variable_count, std::shared_ptr<const Costs> costs) {
  std::vector<std::size_t> scope(variable_count);
  std::iota(scope.begin(), scope.end(), 0);
  return {.tables = {{std::move(scope), std::move(costs)}}};
}

void FunctionAdder::add(Function function) {
  function.name = function_names_.claim(function.name);
  problem_.functions.push_back(std::move(function));
}

void FunctionAdder::add(Function whole, const Parts& parts) {
  if (parts.limits.empty() && parts.tables.size() == 1 &&
      parts.tables.front().scope.size() == whole.scope.size()) {
    whole.costs = parts.tables.front().costs;
    return add(std::move(whole));
  }
  whole.name = function_names_.claim(whole.name);
  // What is broken up anew keeps the name that the user knows.
  const std::string& known_as = whole.constraint_name();
  const auto origin = std::make_shared<SplitConstraint>(
      SplitConstraint{known_as, whole.expression, whole.is_rule, {}, 0, parts.recipe});
  for (const std::size_t variable : whole.scope) {
    origin->variables.push_back(problem_.variables[variable].name);
  }
  std::vector<std::size_t> variables = whole.scope;
  for (const Parts::Total& total : parts.totals) variables.push_back(add_total(whole, total));
  const auto add_part = [&](const Parts::Table& table, std::shared_ptr<const Limit> limit) {
    Function part{.name = fmt::format("{} (part {})", whole.name, ++origin->part_count),
                  .owner = whole.owner,
                  .costs = table.costs,
                  .place = whole.place,
                  .part_of = origin,
                  .term_of = std::move(limit)};
    for (const std::size_t position : table.scope) part.scope.push_back(variables[position]);
    add(std::move(part));
  };
  for (const Parts::Table& table : parts.tables) add_part(table, nullptr);
  std::size_t number = 0;
  for (const Parts::Sum& sum : parts.limits) {
    const auto limit = std::make_shared<const Limit>(Limit{
        .name = fmt::format("{} (limit {})", whole.name, ++number), .is_priced = sum.is_priced});
    for (const Parts::Table& term : sum.terms) add_part(term, limit);
  }
}

// The coordinator sees this name, so it does not tell that of a private constraint.
std::size_t FunctionAdder::add_total(const Function& whole, const Parts::Total& total) {
  if (variable_names_.empty()) {
    for (const Variable& variable : problem_.variables) variable_names_.insert(variable.name);
  }
  const std::string label = whole.owner.value_or(whole.name + " shared");
  std::string name;
  do {
    name = fmt::format("({} total {})", label, ++totals_by_label_[label]);
  } while (!variable_names_.insert(name).second);
  Domain states;
  for (std::size_t state = 0; state < total.size; ++state) {
    states.emplace_back(static_cast<std::int64_t>(state));
  }
  if (!whole.owner) {
    shared_totals_.emplace_back(problem_.variables.size(), whole.scope[total.last_added]);
  }
  problem_.variables.push_back({std::move(name), whole.owner.value_or(""),
                                std::make_shared<const Domain>(std::move(states)),
                                /*is_total=*/true});
  return problem_.variables.size() - 1;
}

void FunctionAdder::host_shared_totals() {
  for (const auto& [total, added] : shared_totals_) {
    problem_.variables[total].agent = problem_.variables[added].agent;
  }
}

}  // namespace asymdpop
