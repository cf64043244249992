#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <iterator>

#include "common/formats/output/tables.h"
#include "common/formats/write.h"

namespace asymdpop {
namespace {

// A function's costs to be minimised, at the problem's scale, raised so that none is negative.
struct Normalized {
  Costs costs;
  Cost raised = 0;
  Cost largest = 0;
};

Normalized normalize(const Costs& costs, Objective objective, int decimals) {
  Normalized table{.costs = costs};
  for (Cost& cost : table.costs.units) {
    if (cost == kForbidden) continue;
    cost = rescale(objective == Objective::maximize ? -cost : cost, decimals - costs.decimals);
    table.raised = std::max(table.raised, -cost);
  }
  for (Cost& cost : table.costs.units) {
    if (cost == kForbidden) continue;
    cost += table.raised;
    table.largest = std::max(table.largest, cost);
  }
  return table;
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
  std::string formula = raised == 0 ? "w" : fmt::format("(w-{})", raised);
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
  Cost raised = 0;
  Cost bound = 1;  // This exceeds every finite total, so it stands for infinity.
  for (const Function& function : problem.functions) {
    const Normalized table = normalize(*function.costs, problem.objective, decimals);
    raised = add_costs(raised, table.raised);
    bound = add_costs(bound, table.largest);
  }

  Written written{.text = one_word(problem.name)};
  if (std::ranges::any_of(problem.functions,
                          [](const Function& f) { return f.owner.has_value(); })) {
    written.warnings.emplace_back("WCSP has no owners, so the private costs are now shared");
  }
  if (const std::string formula = original_cost_formula(problem.objective, raised, decimals);
      formula != "w") {
    written.text += ";cost=" + formula;
    written.warnings.push_back(
        "WCSP minimises whole costs of at least 0, so its cost w stands for " + formula);
  }

  std::vector<std::size_t> sizes;
  sizes.reserve(problem.variables.size());
  for (const Variable& variable : problem.variables) sizes.push_back(variable.domain->size());
  written.text +=
      fmt::format(" {} {} {} {}\n{}\n", sizes.size(), sizes.empty() ? 0 : std::ranges::max(sizes),
                  problem.functions.size(), bound, fmt::join(sizes, " "));
  for (const Function& function : problem.functions) {
    append_function(written.text, problem, function,
                    normalize(*function.costs, problem.objective, decimals).costs, bound);
  }
  return written;
}

}  // namespace asymdpop
