#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <iterator>

#include "common/formats/output/tables.h"
#include "common/formats/write.h"

namespace asymdpop {
namespace {

// toulbar2 takes any larger bound for this one, and reads every number by way of a double.
constexpr Cost kLargestBound = 512'409'557'603'043'072;
constexpr Cost kWidestGap = 64;  // A double holds every multiple of this up to that bound.

bool fits_a_double(Cost cost) {
  return cost >= kLargestBound || static_cast<Cost>(static_cast<double>(cost)) == cost;
}

// The least cost of a table is raised to 0 if it is negative. It may also be lowered to 0.
enum class Shift { up, up_or_down };

// A function's costs to be minimised, at the problem's scale, raised so that none is negative.
struct Normalized {
  Costs costs;
  Cost raised = 0;
  Cost largest = 0;
};

Normalized normalize(const Costs& costs, Objective objective, int decimals, Shift shift) {
  Normalized table{.costs = costs};
  for (Cost& cost : table.costs.units) {
    if (cost == kForbidden) continue;
    cost = rescale(objective == Objective::maximize ? -cost : cost, decimals - costs.decimals);
  }
  const Cost least = std::ranges::min(table.costs.units);
  if (least < 0 || (shift == Shift::up_or_down && least != kForbidden)) table.raised = -least;
  for (Cost& cost : table.costs.units) {
    if (cost == kForbidden) continue;
    cost += table.raised;
    table.largest = std::max(table.largest, cost);
  }
  return table;
}

struct Totals {
  Shift shift;
  Cost raised = 0;
  Cost bound = 1;  // This exceeds every finite total, so it stands for infinity.
};

Totals totals_of(const Problem& problem, int decimals, Shift shift) {
  Totals totals{shift};
  for (const Function& function : problem.functions) {
    const Normalized table = normalize(*function.costs, problem.objective, decimals, shift);
    totals.raised = add_costs(totals.raised, table.raised);
    totals.bound = add_costs(totals.bound, table.largest);
  }
  while (!fits_a_double(totals.bound)) ++totals.bound;
  return totals;
}

// Returns tables that add up to this one, and whose costs a double holds.
std::vector<Costs> in_doubles(Costs costs) {
  std::vector<Costs> tables;
  if (!std::ranges::all_of(costs.units, fits_a_double)) {
    Costs& rest = tables.emplace_back();
    for (Cost& cost : costs.units) {
      cost -= rest.units.emplace_back(fits_a_double(cost) ? 0 : cost % kWidestGap);
    }
  }
  tables.push_back(std::move(costs));
  return tables;
}

void append_function(std::string& text, const Problem& problem, const Function& function,
                     const Costs& costs, Cost bound) {
  const auto out = std::back_inserter(text);
  if (function.scope.empty()) {
    fmt::format_to(out, "0 {} 0\n", std::min(costs.units[0], bound));
    return;
  }
  const Cost usual = default_cost(costs);
  fmt::format_to(out, "{} {} {} {}\n", function.scope.size(), fmt::join(function.scope, " "),
                 std::min(usual, bound),
                 costs.units.size() - std::ranges::count(costs.units, usual));
  const std::vector<std::size_t> shape = shape_of(problem, function);
  std::vector<std::size_t> positions(shape.size());
  for (const Cost cost : costs.units) {
    if (cost != usual) {
      fmt::format_to(out, "{} {}\n", fmt::join(positions, " "), std::min(cost, bound));
    }
    next_cell(positions, shape);
  }
}

// Returns the problem's cost in terms of the WCSP's cost w.
std::string original_cost_formula(Objective objective, Cost raised, int decimals) {
  std::string formula = raised == 0 ? "w" : fmt::format("(w{:+})", -raised);
  if (objective == Objective::maximize) formula.insert(0, "-");
  return decimals == 0 ? formula : fmt::format("{}/{}", formula, rescale(1, decimals));
}

std::string one_word(std::string name) {
  std::ranges::replace_if(
      name, [](unsigned char c) { return c <= ' ' || c == '#' || c == ';'; }, '_');
  return name.empty() ? "problem" : name;
}

}  // namespace

Written write_wcsp(const Problem& problem) {
  const int decimals = decimals_of(problem);
  Totals totals = totals_of(problem, decimals, Shift::up);
  if (totals.bound > kLargestBound) totals = totals_of(problem, decimals, Shift::up_or_down);
  const Cost bound = std::min(totals.bound, kLargestBound);

  Written written{.text = one_word(problem.name)};
  if (std::ranges::any_of(problem.functions,
                          [](const Function& f) { return f.owner.has_value(); })) {
    written.warnings.emplace_back("WCSP has no owners, so the private costs are now shared");
  }
  if (const std::string formula = original_cost_formula(problem.objective, totals.raised, decimals);
      formula != "w") {
    written.text += ";cost=" + formula;
    written.warnings.push_back(
        "WCSP minimises whole costs of at least 0, so its cost w stands for " + formula);
  }

  if (bound < totals.bound) {
    written.warnings.push_back(fmt::format(
        "toulbar2 holds no total of {} or more, so those are now forbidden; if it finds no "
        "solution, use smaller costs or fewer decimal places",
        bound));
  }

  std::string functions;
  std::size_t count = 0;
  for (const Function& function : problem.functions) {
    for (const Costs& costs :
         in_doubles(normalize(*function.costs, problem.objective, decimals, totals.shift).costs)) {
      append_function(functions, problem, function, costs, bound);
      ++count;
    }
  }
  std::vector<std::size_t> sizes;
  sizes.reserve(problem.variables.size());
  for (const Variable& variable : problem.variables) sizes.push_back(variable.domain->size());
  written.text +=
      fmt::format(" {} {} {} {}\n{}\n", sizes.size(), sizes.empty() ? 0 : std::ranges::max(sizes),
                  count, bound, fmt::join(sizes, " "));
  written.text += functions;
  return written;
}

}  // namespace asymdpop
