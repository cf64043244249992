#include "common/formats/output/listing.h"

#include <algorithm>
#include <map>
#include <set>

namespace asymdpop {
namespace {

// Returns the split constraints that can be written as the expressions that they were.
std::set<const SplitConstraint*> restorable_constraints(const Problem& problem,
                                                        SharedParts shared_parts) {
  std::map<const SplitConstraint*, std::size_t> counts;
  std::set<const SplitConstraint*> with_limits;  // These go to their holders whole.
  for (const Function& function : problem.functions) {
    if (function.term_of) with_limits.insert(function.part_of.get());
  }
  for (const Function& function : problem.functions) {
    if (function.part_of && (function.owner || shared_parts == SharedParts::restored ||
                             with_limits.contains(function.part_of.get()))) {
      ++counts[function.part_of.get()];
    }
  }
  std::set<std::string_view> declared;
  for (const Variable& variable : problem.variables) declared.insert(variable.name);
  const auto is_declared = [&declared](const std::string& name) { return declared.contains(name); };
  std::set<const SplitConstraint*> restorable;
  for (const auto& [origin, count] : counts) {
    if (!origin->expression.empty() && count == origin->part_count &&
        std::ranges::all_of(origin->variables, is_declared)) {
      restorable.insert(origin);
    }
  }
  return restorable;
}

std::string_view key_for(bool is_rule) { return is_rule ? "require" : "function"; }

void list_declared_limit(const Function& term, Listing& listing) {
  if (term.is_a(SplitConstraint::Kind::own_cost_rule))
    return listing.own_cost_rules.push_back(&term);
  const Resource& resource = term.term_of->resource.value();
  auto stock = std::ranges::find(listing.resources, resource.name,
                                 [](const Listing::Stock& one) { return one.resource->name; });
  if (stock == listing.resources.end()) stock = listing.resources.insert(stock, {&resource});
  if (term.is_a(SplitConstraint::Kind::use)) return listing.uses.push_back(&term);
  stock->capacity = term.part_of->expression;
}

}  // namespace

Listing listing_of(const Problem& problem, SharedParts shared_parts) {
  const std::set<const SplitConstraint*> restorable = restorable_constraints(problem, shared_parts);
  Listing listing;
  std::set<const SplitConstraint*> restored;
  std::vector<bool> is_dropped(problem.variables.size());
  for (const Function& function : problem.functions) {
    const SplitConstraint* origin = function.part_of.get();
    if (origin != nullptr && origin->kind != SplitConstraint::Kind::ordinary) {
      if (restored.insert(origin).second) list_declared_limit(function, listing);
      continue;
    }
    if (restorable.contains(origin)) {
      for (const std::size_t variable : function.scope) {
        is_dropped[variable] = problem.variables[variable].is_total;
      }
      if (!restored.insert(origin).second) continue;
      listing.constraints.push_back({origin->name,
                                     &function,
                                     {origin->variables.begin(), origin->variables.end()},
                                     origin->expression,
                                     key_for(origin->is_rule)});
      continue;
    }
    Listing::Constraint& listed = listing.constraints.emplace_back(Listing::Constraint{
        function.name, &function, {}, function.expression, key_for(function.is_rule)});
    for (const std::size_t variable : function.scope) {
      listed.variables.emplace_back(problem.variables[variable].name);
    }
    if (origin != nullptr) listed.part_of = origin->name;
  }
  for (std::size_t variable = 0; variable < is_dropped.size(); ++variable) {
    if (!is_dropped[variable]) listing.declared.variables.push_back(problem.variables[variable]);
  }
  return listing;
}

}  // namespace asymdpop
