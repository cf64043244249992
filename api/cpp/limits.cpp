#include <cmath>
#include <utility>

#include "api/cpp/internals.h"
#include "common/expression/limits/resources.h"
#include "common/input/number.h"
#include "common/input/words.h"

namespace asymdpop::v1 {
namespace {

using expression::kPeriod;

Function owned(const ProblemState& state, const std::vector<std::string>& variables,
               const Label& label) {
  if (label.owner.empty()) {
    throw bad_input("a resource, a use and an own-cost rule each need an owner; give one");
  }
  return labelled(state, variables, label);
}

Decimal as_bound(double number, const std::string& name) {
  if (!std::isfinite(number)) {
    throw bad_input("{}: {} is not a finite number; give one such as 47 or 2.5", quote(name),
                    number);
  }
  return to_decimal(number);
}

const asymdpop::Resource& resource_called(const ProblemState& state, const std::string& name) {
  const auto found = state.resources.find(name);
  if (found == state.resources.end()) {
    throw bad_input("the resource {} is unknown; add it first", quote(name));
  }
  return found->second;
}

// Keeps the terms that `add` makes, unless it throws.
void add_terms(std::shared_ptr<ProblemState>& state, const Function& label,
               const std::function<void(FunctionAdder&)>& add) {
  asymdpop::Problem made;
  FunctionAdder functions(made);
  try {
    add(functions);
  } catch (const asymdpop::Error& error) {
    throw asymdpop::Error(error.status(), fmt::format("{}: {}", quote(label.name), error.what()));
  }
  ProblemState& changed = to_change(state);
  changed.constraint_names.insert(label.name);
  changed.terms.insert(changed.terms.end(), made.functions.begin(), made.functions.end());
}

std::vector<Value> values_for(const std::string& name, const ProblemState& state,
                              std::size_t periods) {
  std::vector<Value> values;
  if (name == kPeriod) {
    for (std::size_t period = 0; period < periods; ++period) values.emplace_back(period);
  } else {
    for (const asymdpop::Value& value :
         *state.tabulated.variables[state.variables.at(name)].domain) {
      values.push_back(public_value(value));
    }
  }
  return values;
}

// The amounts are tabulated as the costs of a problem in which the period is a variable.
template <typename Amounts>
void add_tabulated_use(std::shared_ptr<ProblemState>& state, const std::string& resource_name,
                       const std::vector<std::string>& variables, const Amounts& amounts,
                       const Label& label) {
  const asymdpop::Resource resource = resource_called(*state, resource_name);
  std::vector<std::string> scope = variables;
  const bool has_period = std::erase(scope, kPeriod) > 0;
  if (has_period) expression::check_period_is_free(state->tabulated);
  const std::string name = owned(*state, scope, label).name;
  Problem with_period;
  std::size_t cells_per_step = 1;  // So many in a row are of one period.
  for (const std::string& variable : variables) {
    const std::vector<Value> values = values_for(variable, *state, resource.periods);
    with_period.variable(variable, values);
    cells_per_step = variable == kPeriod ? 1 : cells_per_step * values.size();
  }
  with_period.cost(variables, amounts, {.name = name});
  const ProblemState& tabulated = Internals::state_of(with_period);
  const Costs& all = *tabulated.tabulated.functions.front().costs;
  std::vector<Costs> by_period(resource.periods, has_period ? Costs{all.decimals} : all);
  for (std::size_t cell = 0; has_period && cell < all.units.size(); ++cell) {
    by_period[cell / cells_per_step % resource.periods].units.push_back(all.units[cell]);
  }
  // A callable may have added to the problem.
  const Function use = owned(*state, scope, label);
  add_terms(state, use, [&](FunctionAdder& functions) {
    expression::add_use(resource, use, by_period, functions);
  });
  state->warnings.insert(tabulated.warnings.begin(), tabulated.warnings.end());
}

void add_own_rule(std::shared_ptr<ProblemState>& state, asymdpop::Objective objective, double bound,
                  const Label& label) {
  if (state->tabulated.objective != objective) {
    throw bad_input(
        "this rule does not suit the objective; call {}",
        objective == asymdpop::Objective::minimize ? "own_utility_at_least" : "own_cost_at_most");
  }
  const Function rule = owned(*state, {}, label);
  const Decimal decimal = as_bound(bound, rule.name);
  add_terms(state, rule, [&](FunctionAdder& functions) {
    expression::add_own_cost_rule(rule, decimal, objective, functions);
  });
}

}  // namespace

void Problem::resource(const std::string& name, const Resource& resource) {
  with_public_errors([&] {
    const Function label = owned(*state_, {}, {resource.owner, name});
    if (name.empty() || state_->resources.contains(name) || resource.periods == 0 ||
        resource.periods > expression::kMostPeriods) {
      throw bad_input("the resource {} cannot be added; give it a new name, and 1 to {} periods",
                      quote(name), expression::kMostPeriods);
    }
    const asymdpop::Resource added{name, resource.owner, resource.periods};
    std::vector<Decimal> capacities;
    capacities.reserve(resource.capacity.size());
    for (const double capacity : resource.capacity) capacities.push_back(as_bound(capacity, name));
    add_terms(state_, label, [&](FunctionAdder& functions) {
      if (!capacities.empty()) expression::add_capacity(added, capacities, label.place, functions);
    });
    state_->resources.emplace(name, added);
  });
}

void Problem::use(const std::string& resource, const std::vector<std::string>& variables,
                  const std::function<double(Values)>& amount, const Label& label) {
  with_public_errors([&] { add_tabulated_use(state_, resource, variables, amount, label); });
}

void Problem::use(const std::string& resource, const std::vector<std::string>& variables,
                  const std::vector<double>& table, const Label& label) {
  with_public_errors([&] { add_tabulated_use(state_, resource, variables, table, label); });
}

void Problem::use(const std::string& resource, const std::string& expression, const Label& label) {
  with_public_errors([&] {
    check_text(expression);
    Function use = owned(*state_, expression::variables_of_amount(expression), label);
    use.expression = expression;
    ProblemState& state = to_change(state_);
    state.amounts.emplace_back(resource_called(state, resource), use);
    state.constraint_names.insert(use.name);
  });
}

void Problem::own_cost_at_most(double bound, const Label& label) {
  with_public_errors([&] { add_own_rule(state_, asymdpop::Objective::minimize, bound, label); });
}

void Problem::own_utility_at_least(double bound, const Label& label) {
  with_public_errors([&] { add_own_rule(state_, asymdpop::Objective::maximize, bound, label); });
}

}  // namespace asymdpop::v1
