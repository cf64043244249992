#include "common/expression/limits/resources.h"

#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "common/expression/limits/chain.h"
#include "common/expression/limits/known_place.h"
#include "common/expression/parse.h"
#include "common/expression/splitting/split.h"

namespace asymdpop::expression {
namespace {

std::shared_ptr<const Limit> limit_for(const Resource& resource, std::size_t period) {
  return std::make_shared<const Limit>(
      Limit{.name = fmt::format("{} (period {})", resource.name, period),
            .is_joint = true,
            .resource = resource});
}

std::shared_ptr<const SplitConstraint> origin_for(const std::string& name, std::string text,
                                                  SplitConstraint::Kind kind) {
  return std::make_shared<const SplitConstraint>(
      SplitConstraint{.name = name, .expression = std::move(text), .kind = kind});
}

std::shared_ptr<const Costs> constant(Decimal number, Cost sign) {
  if (!is_finite(number.units) || number.rounded) {
    throw bad_input("its bound is infinite or has over {} decimal places; give a plain number",
                    kMostDecimals);
  }
  return std::make_shared<const Costs>(Costs{number.places, {sign * number.units}});
}

// What is forbidden stays so by its own function, and needs no weight here.
void add_own_cost(const Function& bound, std::vector<std::size_t> scope, Costs costs,
                  Objective objective, std::vector<Function>& terms) {
  for (Cost& cost : costs.units) {
    cost = cost == kForbidden ? 0 : (objective == Objective::minimize ? cost : -cost);
  }
  Function& term = terms.emplace_back(bound);
  term.name = fmt::format("{} (term {})", bound.name, terms.size());
  term.scope = std::move(scope);
  term.costs = std::make_shared<const Costs>(std::move(costs));
}

std::vector<Function> own_cost_terms(const Function& bound, const Problem& problem,
                                     Reading& reading) {
  std::vector<Function> terms;
  for (const Function& function : problem.functions) {
    const bool is_rule = function.is_rule || (function.part_of && function.part_of->is_rule);
    if (function.owner != bound.owner || is_rule || function.term_of) continue;
    reading.reserve_cells(function.costs->units.size());
    add_own_cost(bound, function.scope, *function.costs, problem.objective, terms);
  }
  for (const std::vector<std::size_t>& limit : terms_by_limit(problem)) {
    const Function& first = problem.functions[limit.front()];
    if (first.owner != bound.owner || !first.term_of->is_priced) continue;
    const std::vector<std::size_t> scope = scope_of(problem, limit);
    if (!reading.has_room_for(axes_of(problem, scope))) {
      throw too_large(
          "its owner's cost {} is no sum of small terms, and {}; make that a rule, or put it on "
          "fewer variables",
          quote(first.constraint_name()), reading.excess_of(axes_of(problem, scope)));
    }
    add_own_cost(bound, scope, *table_for(problem, limit, {}, reading), problem.objective, terms);
  }
  return terms;
}

void check_terms(const Problem& problem, const std::vector<std::size_t>& terms) {
  struct Size {
    double magnitude = 0;
    int decimals = 0;
  };
  std::map<std::optional<std::string>, Size> sizes;
  const Function& first = problem.functions[terms.front()];
  for (const std::size_t index : terms) {
    const Function& term = problem.functions[index];
    Size& size = sizes[term.owner];
    size.magnitude +=
        static_cast<double>(largest_magnitude(*term.costs)) / std::pow(10.0, term.costs->decimals);
    size.decimals = std::max(size.decimals, term.costs->decimals);
    const char* fault = nullptr;
    if (std::ranges::count(term.costs->units, kForbidden) > 0) {
      fault = "it can be infinite; give a finite amount, and forbid that case under 'constraints'";
    } else if (term.is_term_of_rule() &&
               size.magnitude * std::pow(10.0, size.decimals) >= std::exp2(kLimitBits)) {
      fault =
          "its sum has room for 12 digits, decimal places included; round its numbers, or use a "
          "larger unit";
    } else if (term.term_of->is_priced != first.term_of->is_priced ||
               (!term.term_of->is_joint && sizes.size() > 1)) {
      fault = "the other terms of its sum have another owner or key; make them agree";
    }
    if (fault != nullptr) about_function(term, [fault](Place) { throw bad_input("{}", fault); });
  }
}

}  // namespace

void add_capacity(const Resource& resource, std::span<const Decimal> capacities,
                  const std::string& place, FunctionAdder& functions) {
  if (capacities.size() != 1 && capacities.size() != resource.periods) {
    throw bad_input(
        "it has {} but a list of {} for its capacity; give one number, or one for each period",
        plural(resource.periods, "period"), capacities.size());
  }
  std::vector<std::string> texts;
  for (const Decimal capacity : capacities)
    texts.push_back(format_cost(capacity.units, capacity.places));
  const auto origin = origin_for(
      resource.name, texts.size() == 1 ? texts[0] : fmt::format("[{}]", fmt::join(texts, ", ")),
      SplitConstraint::Kind::capacity);
  for (std::size_t period = 0; period < resource.periods; ++period) {
    const std::shared_ptr<const Limit> limit = limit_for(resource, period);
    functions.add({.name = limit->name,
                   .owner = resource.owner,
                   .costs = constant(capacities[period % capacities.size()], -1),
                   .place = place,
                   .part_of = origin,
                   .term_of = limit});
  }
}

std::vector<std::string> variables_of_amount(std::string_view amount) {
  std::vector<std::string> names = parse_python(amount).inputs;
  std::erase(names, kPeriod);
  return names;
}

void check_period_is_free(const Problem& problem) {
  if (std::ranges::count(problem.variables, kPeriod, &Variable::name) == 0) return;
  throw bad_input(
      "'period' counts the resource's periods, but is also a variable; rename the variable");
}

void add_use(const Resource& resource, Function label, const Problem& problem,
             FunctionAdder& functions, Reading& reading) {
  const Program program = parse_python(label.expression);
  const auto at = std::ranges::find(program.inputs, kPeriod) - program.inputs.begin();
  const bool has_period = at < std::ssize(program.inputs);
  if (has_period) check_period_is_free(problem);
  const Axes axes = axes_of(problem, label.scope);
  label.part_of =
      origin_for(label.name, std::exchange(label.expression, {}), SplitConstraint::Kind::use);
  constexpr std::size_t kCellsPerTerm = 2 * sizeof(Function) / sizeof(Cost);
  reading.reserve_cells(resource.periods * kCellsPerTerm);
  for (std::size_t period = 0; period < resource.periods; ++period) {
    std::vector<Argument> arguments = each_axis_in_turn(axes);
    if (has_period)
      arguments.emplace(arguments.begin() + at, Value(static_cast<std::int64_t>(period)));
    const Parts parts = with_place_of(label, [&](Place place) {
      const Application amount{program, arguments, axes, false, place};
      Parts made = break_up(amount, Way::limits_or_tables, 0, reading);
      return made.limits.empty() ? made : one_part(axes.size(), tabulate(amount, reading));
    });
    const std::shared_ptr<const Limit> limit = limit_for(resource, period);
    for (const Parts::Table& table : parts.tables) {
      Function term = label;
      term.name = fmt::format("{} (period {})", label.name, period);
      term.scope.clear();
      for (const std::size_t axis : table.scope) term.scope.push_back(label.scope[axis]);
      term.costs = table.costs;
      term.term_of = limit;
      functions.add(std::move(term));
    }
  }
}

void add_use(const Resource& resource, Function label, std::span<const Costs> amounts,
             FunctionAdder& functions) {
  label.part_of = origin_for(label.name, {}, SplitConstraint::Kind::use);
  for (std::size_t period = 0; period < resource.periods; ++period) {
    Function term = label;
    term.name = fmt::format("{} (period {})", label.name, period);
    term.costs = std::make_shared<const Costs>(amounts[period]);
    term.term_of = limit_for(resource, period);
    functions.add(std::move(term));
  }
}

void add_own_cost_rule(Function label, Decimal bound, Objective objective,
                       FunctionAdder& functions) {
  label.costs = constant(bound, objective == Objective::minimize ? -1 : 1);
  label.part_of = origin_for(label.name, format_cost(bound.units, bound.places),
                             SplitConstraint::Kind::own_cost_rule);
  label.term_of = std::make_shared<const Limit>(Limit{label.name + " (own cost)"});
  functions.add(std::move(label));
}

void complete_limits(Problem& problem, Reading& reading) {
  // The first term of an own-cost rule is its bound.
  std::map<const Limit*, Function> bounds;
  std::vector<const Function*> in_order;
  std::erase_if(problem.functions, [&](const Function& function) {
    if (!function.is_a(SplitConstraint::Kind::own_cost_rule)) return false;
    const auto [entry, is_new] = bounds.try_emplace(function.term_of.get(), function);
    if (is_new) in_order.push_back(&entry->second);
    return !is_new;
  });
  if (!bounds.empty()) {
    FunctionAdder functions(problem);
    for (const Function* bound : in_order) {
      for (Function& term : about_function(
               *bound, [&](Place) { return own_cost_terms(*bound, problem, reading); })) {
        functions.add(std::move(term));
      }
    }
  }
  for (const std::vector<std::size_t>& terms : terms_by_limit(problem)) check_terms(problem, terms);
}

}  // namespace asymdpop::expression
