#include "common/expression/limits/chain.h"

#include <algorithm>
#include <functional>
#include <unordered_map>
#include <utility>

#include "common/expression/splitting/automaton.h"
#include "common/expression/splitting/registers.h"
#include "common/input/table_builder.h"

namespace asymdpop::expression {
namespace {

// One limit, with all its terms at one scale and on positions among its own variables.
class ScaledSum {
 public:
  ScaledSum(const Problem& problem, Terms terms, Terms opposite)
      : is_priced_(problem.functions[terms.front()].term_of->is_priced),
        sign_(problem.objective == Objective::minimize ? 1 : -1) {
    const std::vector<std::size_t> scope = scope_of(problem, terms);
    axes_ = axes_of(problem, scope);
    std::unordered_map<std::size_t, std::size_t> axis_of;
    for (const std::size_t variable : scope) axis_of.emplace(variable, axis_of.size());
    for (const std::size_t index : terms)
      decimals_ = std::max(decimals_, problem.functions[index].costs->decimals);
    for (const std::size_t index : opposite)
      decimals_ = std::max(decimals_, problem.functions[index].costs->decimals);
    for (const std::size_t index : terms) {
      const Function& term = problem.functions[index];
      Addend addend{.units = scaled(term)};
      for (const std::size_t variable : term.scope) addend.axes.push_back(axis_of.at(variable));
      if (term.scope.empty()) {
        start_ = add_costs(start_, addend.units[0]);
      } else {
        addends_.push_back(std::move(addend));
      }
    }
    std::ranges::stable_sort(addends_, {},
                             [](const Addend& one) { return std::ranges::max(one.axes); });
    if (!opposite.empty()) floor_ = start_;
    for (const std::size_t index : opposite) {
      const Function& term = problem.functions[index];
      if (term.scope.empty()) floor_ = add_costs(floor_.value_or(0), scaled(term)[0]);
    }
  }

  const Axes& axes() const { return axes_; }

  std::shared_ptr<const Costs> table(Reading& reading) const {
    TableBuilder table(axes_, reading);
    reading.spend_steps(table.size() * addends_.size());
    Positions positions(axes_.size());
    for (std::size_t cell = 0; cell < table.size(); ++cell) {
      for (std::size_t axis = axes_.size(); cell > 0 && axis-- > 0;) {
        if (++positions[axis] < axes_[axis]->domain->size()) break;
        positions[axis] = 0;
      }
      Cost sum = add_costs(start_, sum_at(addends_, positions));
      table.set(cell, {settle(sum, 0, 0), decimals_});
    }
    return table.finish();
  }

  Automaton chain(Reading& reading) const {
    Automaton chain{.decimals = decimals_};
    Cost least = 0;
    Cost most = 0;
    const auto count = [&](const Addend& addend, Cost times) {
      least = add_costs(least, times * std::ranges::min(addend.units));
      most = add_costs(most, times * std::ranges::max(addend.units));
    };
    for (const Addend& addend : addends_) count(addend, 1);
    std::vector<Cost> sums{start_};
    Positions positions(axes_.size());
    for (auto first = addends_.begin(), last = first; first != addends_.end(); first = last) {
      const Inputs axes = first->sorted_axes();
      for (; last != addends_.end() && std::ranges::includes(axes, last->sorted_axes()); ++last)
        count(*last, -1);
      Axes variables;
      for (const std::size_t axis : axes) variables.push_back(axes_[axis]);
      Automaton::Layer& layer =
          chain.layers.emplace_back(Automaton::Layer{axes, cells_by_rising_values(variables)});
      if (sums.size() > kMostTotals ||
          layer.cells.size() * sums.size() > reading.limits().table_cells) {
        throw too_many_totals(sums.size());
      }
      std::vector<Cost> added;
      for (std::size_t cell : layer.cells) {
        for (std::size_t at = axes.size(); at-- > 0; cell /= variables[at]->domain->size()) {
          positions[axes[at]] = cell % variables[at]->domain->size();
        }
        added.push_back(sum_at({first, last}, positions));
      }
      reading.spend_steps(10 * added.size() * sums.size());
      std::unordered_map<Cost, std::uint32_t> numbers;
      for (const Cost before : std::exchange(sums, {})) {
        for (const Cost more : added) {
          Cost sum = add_costs(before, more);
          Automaton::Move& move =
              layer.moves.emplace_back(Automaton::Move{settle(sum, least, most)});
          if (move.cost == kForbidden) continue;
          move.next = numbers.try_emplace(sum, sums.size()).first->second;
          if (move.next == sums.size()) sums.push_back(sum);
        }
      }
    }
    minimize(chain);
    return chain;
  }

 private:
  struct Addend {
    Inputs axes;
    std::vector<Cost> units;

    Inputs sorted_axes() const {
      Inputs sorted = axes;
      std::ranges::sort(sorted);
      return sorted;
    }
  };

  std::vector<Cost> scaled(const Function& term) const {
    std::vector<Cost> units = term.costs->units;
    for (Cost& cost : units) cost = rescale(cost, decimals_ - term.costs->decimals);
    return units;
  }

  Cost sum_at(std::span<const Addend> addends, const Positions& positions) const {
    Cost sum = 0;
    for (const Addend& addend : addends) {
      std::size_t cell = 0;
      for (const std::size_t axis : addend.axes)
        cell = cell * axes_[axis]->domain->size() + positions[axis];
      sum += addend.units[cell];
    }
    return sum;
  }

  // The terms to come add between `least` and `most`. Returns what it is certain to cost by now,
  // and moves the sum to the nearest one that has the same future.
  Cost settle(Cost& sum, Cost least, Cost most) const {
    const Cost excess = std::max<Cost>(sum + least, 0);
    if ((excess > 0 && !is_priced_) || (floor_ && sum + most < *floor_)) return kForbidden;
    if (!floor_) sum = std::clamp(sum, -most, -least);
    return sign_ * excess;
  }

  bool is_priced_;
  Cost sign_;
  Axes axes_;
  int decimals_ = 0;
  Cost start_ = 0;
  std::optional<Cost> floor_;
  std::vector<Addend> addends_;
};

}  // namespace

std::vector<std::size_t> scope_of(const Problem& problem, Terms terms) {
  std::vector<std::size_t> scope;
  std::vector<bool> is_listed(problem.variables.size());
  for (const std::size_t index : terms) {
    for (const std::size_t variable : problem.functions[index].scope) {
      if (!is_listed[variable]) scope.push_back(variable);
      is_listed[variable] = true;
    }
  }
  return scope;
}

bool are_opposite(const Problem& problem, Terms terms, Terms others) {
  return std::ranges::equal(terms, others, [&problem](std::size_t first, std::size_t second) {
    const Function& one = problem.functions[first];
    const Function& other = problem.functions[second];
    return one.is_term_of_rule() && other.is_term_of_rule() && one.owner == other.owner &&
           one.constraint_name() == other.constraint_name() && one.scope == other.scope &&
           (one.scope.empty() ||
            (one.costs->decimals == other.costs->decimals &&
             std::ranges::equal(one.costs->units, other.costs->units, {}, std::negate())));
  });
}

std::shared_ptr<const Costs> table_for(const Problem& problem, Terms terms, Terms opposite,
                                       Reading& reading) {
  return ScaledSum(problem, terms, opposite).table(reading);
}

Parts parts_for(const Problem& problem, Terms terms, Terms opposite, Reading& reading) {
  const ScaledSum sum(problem, terms, opposite);
  const Axes& axes = sum.axes();
  const auto whole_cells = static_cast<double>(reading.limits().whole_cells);
  if (axes.size() > 2 && (count_cells(axes) > whole_cells || !reading.has_room_for(axes))) {
    try {
      const Automaton chain = sum.chain(reading);
      if (checked_cells(chain, reading.limits()) < count_cells(axes) || whole_cells == 0 ||
          !reading.has_room_for(axes)) {
        Parts parts;
        add_chain(chain, axes.size(), parts, reading);
        return parts;
      }
    } catch (const Error&) {
      if (!reading.has_room_for(axes)) throw;
    }
  }
  return one_part(axes.size(), sum.table(reading));
}

}  // namespace asymdpop::expression
