#include "common/expression/limits/forms.h"

#include <algorithm>
#include <functional>
#include <map>
#include <unordered_map>
#include <utility>

#include "common/expression/limits/chain.h"
#include "common/expression/limits/known_place.h"
#include "common/expression/limits/resources.h"
#include "common/expression/splitting/split.h"

namespace asymdpop::expression {
namespace {

// What is to take the place of some functions.
struct Replacement {
  std::vector<std::size_t> functions;
  Function whole;
  Parts parts;
};

Function whole_for(const Function& part) {
  return {
      .name = part.constraint_name(),
      .owner = part.owner,
      .place = part.place,
      .part_of = std::make_shared<const SplitConstraint>(SplitConstraint{part.constraint_name()})};
}

class Reformer {
 public:
  explicit Reformer(const Problem& problem) : problem_(problem) {
    for (const Variable& variable : problem.variables)
      positions_.emplace(variable.name, positions_.size());
    for (std::size_t index = 0; index < problem.functions.size(); ++index) {
      const SplitConstraint* origin = problem.functions[index].part_of.get();
      if (origin == nullptr || !origin->recipe) continue;
      parts_[origin].push_back(index);
      limits_ = origin->recipe->limits;
    }
    reading_.emplace(limits_, Warn()).set_objective(problem.objective);
  }

  bool can_break_up_again(const Function& part) const {
    return part.part_of && part.part_of->recipe &&
           parts_.at(part.part_of.get()).size() == part.part_of->part_count &&
           std::ranges::all_of(part.part_of->variables, [this](const std::string& name) {
             return positions_.contains(name);
           });
  }

  void break_up_again(const Function& part, Way way) {
    const SplitConstraint& origin = *part.part_of;
    std::vector<std::size_t>& parts = parts_.at(&origin);
    if (std::exchange(is_tried_[&origin], true)) return;
    Function whole = whole_for(part);
    whole.expression = origin.expression;
    whole.is_rule = origin.is_rule;
    for (const std::string& name : origin.variables) whole.scope.push_back(positions_.at(name));
    const Recipe& recipe = *origin.recipe;
    const Axes axes = axes_of(problem_, whole.scope);
    Parts made = about_function(part, [&](Place place) {
      try {
        return break_up({recipe.program, recipe.arguments, axes, recipe.is_rule, place}, way,
                        recipe.whole_cells, *reading_);
      } catch (const Error& error) {
        if (way == Way::totals || error.status() != Status::too_large) throw;
        throw too_large(
            "a search takes only limits and tables, and this is no limit and too large for a "
            "table; write it as 'sum <= bound' or 'k * max(0, sum - bound)' on terms of few "
            "variables, and compare a sum of decimals as in 'round(sum, 2) <= bound'");
      }
    });
    replacements_.emplace(parts.front(), Replacement{parts, std::move(whole), std::move(made)});
  }

  void chain(Terms terms, Terms opposite) {
    const Function* first = &problem_.functions[terms.front()];
    if (const auto& resource = first->term_of->resource) {
      const auto capacity = std::ranges::find_if(terms, [this](std::size_t index) {
        return problem_.functions[index].is_a(SplitConstraint::Kind::capacity);
      });
      if (capacity == terms.end()) throw lacks_capacity(*first->owner, *resource);
      first = &problem_.functions[*capacity];
    }
    Replacement made{
        {terms.begin(), terms.end()}, whole_for(*first), about_function(*first, [&](Place) {
          return parts_for(problem_, terms, opposite, *reading_);
        })};
    made.functions.insert(made.functions.end(), opposite.begin(), opposite.end());
    made.whole.scope = scope_of(problem_, terms);
    replacements_.emplace(terms.front(), std::move(made));
  }

  Problem result() && {
    Problem made = problem_;
    std::vector<Function> old = std::exchange(made.functions, {});
    std::vector<bool> is_replaced(old.size());
    FunctionAdder functions(made);
    for (std::size_t index = 0; index < old.size(); ++index) {
      if (const auto found = replacements_.find(index); found != replacements_.end()) {
        for (const std::size_t replaced : found->second.functions) is_replaced[replaced] = true;
        functions.add(std::move(found->second.whole), found->second.parts);
      } else if (!is_replaced[index]) {
        functions.add(std::move(old[index]));
      }
    }
    functions.host_shared_totals();
    check_totals_fit(made);
    return made;
  }

  Reading& reading() { return *reading_; }

 private:
  const Problem& problem_;
  std::unordered_map<std::string_view, std::size_t> positions_;
  std::map<const SplitConstraint*, std::vector<std::size_t>> parts_;
  std::map<const SplitConstraint*, bool> is_tried_;
  std::map<std::size_t, Replacement> replacements_;  // Each is under its first function.
  Limits limits_;
  std::optional<Reading> reading_;
};

Problem with_totals_for(Problem problem, const std::function<bool(const Function&)>& is_chosen,
                        bool keeps_too_large = false) {
  const std::vector<std::vector<std::size_t>> limits = terms_by_limit(problem);
  if (limits.empty()) return problem;
  Reformer reformer(problem);
  for (auto limit = limits.begin(); limit != limits.end(); ++limit) {
    const Terms terms = *limit;
    const Function& first = problem.functions[terms.front()];
    if (!is_chosen(first)) continue;
    try {
      if (reformer.can_break_up_again(first)) {
        reformer.break_up_again(first, Way::totals);
      } else if (!first.term_of->is_joint && limit + 1 != limits.end() &&
                 are_opposite(problem, terms, limit[1])) {
        reformer.chain(terms, *++limit);
      } else {
        reformer.chain(terms, {});
      }
    } catch (const Error& error) {
      if (!keeps_too_large || error.status() != Status::too_large) throw;
    }
  }
  return std::move(reformer).result();
}

bool is_on_total(const Function& function, const Problem& problem) {
  return std::ranges::any_of(function.scope, [&problem](std::size_t variable) {
    return problem.variables[variable].is_total;
  });
}

}  // namespace

Problem with_running_totals(Problem problem) {
  return with_totals_for(std::move(problem), [](const Function&) { return true; });
}

Problem with_shared_totals(Problem problem) {
  return with_totals_for(
      std::move(problem), [](const Function& term) { return !term.owner; },
      /*keeps_too_large=*/true);
}

Problem for_secure_elimination(Problem problem) {
  return with_totals_for(
      std::move(problem), [](const Function& term) { return !term.term_of->is_joint; },
      /*keeps_too_large=*/true);
}

Problem for_search(Problem problem) {
  if (!has_totals(problem)) return problem;
  Reformer reformer(problem);
  for (const Function& function : problem.functions) {
    if (!is_on_total(function, problem) || function.is_a(SplitConstraint::Kind::own_cost_rule))
      continue;
    if (!reformer.can_break_up_again(function)) {
      about_function(function, [](Place) {
        throw too_large(
            "it is given as tables on running totals, which a search cannot take; write it as an "
            "expression, or make the parties' files with 'asymdpop split --search'");
      });
    }
    reformer.break_up_again(function, Way::limits_or_tables);
  }
  Reading reading = reformer.reading();
  Problem made = without_totals(std::move(reformer).result());
  complete_limits(made, reading);
  return made;
}

Problem without_totals(Problem problem) {
  std::erase_if(problem.functions, [&](const Function& one) { return is_on_total(one, problem); });
  std::vector<std::size_t> new_positions;
  std::size_t kept = 0;
  for (const Variable& variable : problem.variables)
    new_positions.push_back(variable.is_total ? 0 : kept++);
  std::erase_if(problem.variables, [](const Variable& variable) { return variable.is_total; });
  for (Function& function : problem.functions) {
    for (std::size_t& variable : function.scope) variable = new_positions[variable];
  }
  return problem;
}

}  // namespace asymdpop::expression
