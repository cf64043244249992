#include "common/expression/limits/absence.h"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "common/expression/splitting/split.h"
#include "common/input/words.h"

namespace asymdpop::expression {
namespace {

class AbsenceTaker {
 public:
  AbsenceTaker(Problem& share, std::span<const std::string> absent)
      : share_(share), absent_(absent.begin(), absent.end()) {
    for (const Variable& variable : share.variables) by_name_.emplace(variable.name, &variable);
  }

  void apply() && {
    for (const Function& function : share_.functions) {
      check_resource(function);
      rehost_totals(function);
    }
    std::vector<Variable> kept;
    for (const Variable& variable : share_.variables) {
      new_positions_.push_back(kept.size());
      if (!is_absent(variable)) kept.push_back(variable);
    }
    for (Function& function : share_.functions) {
      if (function.part_of) function.part_of = without_absent(function.part_of);
      for (std::size_t axis = function.scope.size(); axis-- > 0;) {
        if (is_absent(share_.variables[function.scope[axis]])) fix(function, axis);
      }
      for (std::size_t& variable : function.scope) variable = new_positions_[variable];
    }
    share_.variables = std::move(kept);
  }

 private:
  using Origin = std::shared_ptr<const SplitConstraint>;

  bool is_absent(const Variable& variable) const { return absent_.contains(variable.agent); }

  static std::size_t position_if_absent(const Variable& variable) {
    if (variable.if_absent) return *variable.if_absent;
    throw bad_input(
        "{0} is absent, and this agent's constraints need a value for its variable {1}; give {1} "
        "an 'if_absent' value in this agent's file, or run again with {0}",
        variable.agent, quote(variable.name));
  }

  void check_resource(const Function& function) const {
    if (!function.term_of || !function.term_of->resource) return;
    const Resource& resource = *function.term_of->resource;
    if (!absent_.contains(resource.owner)) return;
    throw bad_input(
        "{0} is absent, and only it knows the capacity of {1}; run again with {0}, and do not call "
        "it optional",
        resource.owner, quote(resource.name));
  }

  // All who share a constraint choose the same new host for its totals.
  void rehost_totals(const Function& part) {
    for (const std::size_t index : part.scope) {
      Variable& total = share_.variables[index];
      if (!total.is_total || !is_absent(total)) continue;
      std::set<std::string> hosts;
      for (const std::string& name : part.part_of ? part.part_of->variables : kNoNames) {
        if (!is_absent(*by_name_.at(name))) hosts.insert(by_name_.at(name)->agent);
      }
      if (hosts.empty()) {
        throw bad_input(
            "{0} is absent, and holds a part of a shared constraint; write that as an expression "
            "in each file, or run again with {0}",
            total.agent);
      }
      total.agent = *hosts.begin();
    }
  }

  void fix(Function& function, std::size_t axis) const {
    const Variable& variable = share_.variables[function.scope[axis]];
    const std::size_t position = position_if_absent(variable);
    std::size_t stride = 1;
    for (const std::size_t inner : std::span(function.scope).subspan(axis + 1)) {
      stride *= share_.variables[inner].domain->size();
    }
    Costs slice{function.costs->decimals};
    for (std::size_t cell = 0; cell < function.costs->units.size(); ++cell) {
      if (cell / stride % variable.domain->size() != position) continue;
      slice.units.push_back(function.costs->units[cell]);
    }
    function.costs = std::make_shared<const Costs>(std::move(slice));
    function.scope.erase(function.scope.begin() + static_cast<std::ptrdiff_t>(axis));
    function.expression.clear();
  }

  // The constraint may yet be broken up in another way, and then has the values in its recipe.
  Origin without_absent(const Origin& origin) {
    Origin& changed = origins_[origin];
    if (changed) return changed;
    SplitConstraint made = *origin;
    made.variables.clear();
    std::vector<Argument> for_axis;
    for (const std::string& name : origin->variables) {
      const Variable& variable = *by_name_.at(name);
      if (is_absent(variable)) {
        for_axis.emplace_back((*variable.domain)[position_if_absent(variable)]);
      } else {
        for_axis.emplace_back(Axis{made.variables.size()});
        made.variables.push_back(name);
      }
    }
    if (made.variables == origin->variables) return changed = origin;
    made.expression.clear();
    if (made.recipe) {
      Recipe recipe = *made.recipe;
      for (Argument& argument : recipe.arguments) {
        if (const Axis* axis = std::get_if<Axis>(&argument)) argument = for_axis[axis->index];
      }
      made.recipe = std::make_shared<const Recipe>(std::move(recipe));
    }
    return changed = std::make_shared<const SplitConstraint>(std::move(made));
  }

  inline static const std::vector<std::string> kNoNames;

  Problem& share_;
  std::set<std::string> absent_;
  std::map<std::string_view, const Variable*> by_name_;
  std::vector<std::size_t> new_positions_;
  std::map<Origin, Origin> origins_;
};

}  // namespace

Problem without_agents(Problem share, std::span<const std::string> absent) {
  if (!absent.empty()) AbsenceTaker(share, absent).apply();
  return share;
}

}  // namespace asymdpop::expression
