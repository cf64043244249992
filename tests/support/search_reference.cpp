#include "tests/support/search_reference.h"

#include <algorithm>
#include <map>

#include "common/annealing/schedule.h"
#include "coordinator/planner/order_search.h"

namespace asymdpop {
namespace {

using annealing::Units;
using Number = __int128;
using Positions = std::vector<std::size_t>;  // It is in the order of the problem's variables.

Number at_scale(Cost cost, int from, int to) {
  Number scaled = cost;
  for (; from < to; ++from) scaled *= 10;
  return scaled;
}

Number multiplier(Number size, std::uint32_t target, bool is_rule) {
  const auto step =
      std::ranges::lower_bound(annealing::size_steps(), static_cast<sharing::Wide>(size));
  return static_cast<Number>(annealing::multiplier_for(*step, target, is_rule));
}

class PlainSearch {
 public:
  PlainSearch(const Problem& problem, const Plan& plan)
      : problem_(problem),
        shape_(shape_of(plan.structure, plan.placement.tree.variable)),
        units_(shape_),
        size_(plan.committee->search.value()),
        schedule_(shape_, size_, plan.committee->search_terms.random_seed()) {
    for (const VariableIndex index : plan.placement.tree.variable) {
      const std::string& name = plan.structure.variables[index].name;
      by_rank_.push_back(std::ranges::find(problem.variables, name, &Variable::name) -
                         problem.variables.begin());
    }
    for (const Function& function : problem.functions) add(function);
    for (auto& [name, limit] : limits_) range_ += limit.is_priced ? limit.magnitude : 0;
    for_costs_ = multiplier(range_, units_.range, false);
    for (auto& [name, limit] : limits_) {
      limit.multiplier = limit.is_priced
                             ? for_costs_
                             : multiplier(limit.magnitude, units_.term * limit.terms.size(), true);
      limit.precise_multiplier = multiplier(limit.magnitude, Units::kPreciseMagnitude, true);
    }
  }

  std::optional<Positions> run() {
    std::vector<Positions> population(size_.population, Positions(by_rank_.size()));
    for (Rank rank = 0; rank < by_rank_.size(); ++rank) {
      for (Positions& one : population) one[by_rank_[rank]] = schedule_.first_value(rank);
    }
    std::vector<Positions> bests;
    for (std::uint32_t left = size_.sweeps; left > 0; --left) {
      sweep_ = schedule_.next_sweep();
      for (const auto& wave : sweep_.waves) {
        for (const annealing::Move& each : wave) {
          for (std::size_t lane = 0; lane < population.size(); ++lane)
            move(each, lane, population[lane]);
        }
      }
      if (bests.empty()) bests = population;
      for (std::size_t lane = 0; lane < bests.size(); ++lane) {
        if (judge(population[lane]).rank() < judge(bests[lane]).rank())
          bests[lane] = population[lane];
      }
      for (std::size_t pair = 0, pairs = population.size() / 2; pair < pairs; ++pair) {
        Positions& first = population[sweep_.pairing[pair]];
        Positions& second = population[sweep_.pairing[pairs + pair]];
        first = second = judge(second).fined() < judge(first).fined() ? second : first;
      }
    }
    const Positions& best = bests[winner(
        bests.size(), [&](std::size_t lane) { return judge(bests[lane]).rank(); }, true)];
    return judge(best).fines == 0 ? std::optional(best) : std::nullopt;
  }

 private:
  struct Part {
    const Function* function;
    std::vector<Number> cells;
  };
  struct Sum {
    bool is_priced = false;
    std::vector<Part> terms;
    Number magnitude = 0;
    Number multiplier = 0;
    Number precise_multiplier = 0;
  };
  struct Verdict {
    Number cost = 0;
    Number fines = 0;

    Number fined() const { return cost + fines; }
    Number rank() const { return fines > 0 ? cost + (Number{1} << 40) : cost; }
  };

  int decimals_for(const Function& function) const {
    if (!function.is_term_of_rule()) return decimals_of(problem_);
    int decimals = 0;
    for (const Function& term : problem_.functions) {
      if (term.term_of && term.term_of->name == function.term_of->name)
        decimals = std::max(decimals, term.costs->decimals);
    }
    return decimals;
  }

  void add(const Function& function) {
    const int sign = problem_.objective == Objective::maximize && !function.term_of ? -1 : 1;
    const int decimals = decimals_for(function);
    Part part{&function};
    std::vector<Number> finite;
    for (const Cost cost : function.costs->units) {
      part.cells.push_back(sign * at_scale(cost, function.costs->decimals, decimals));
      if (cost != kForbidden) finite.push_back(part.cells.back());
    }
    const auto [least, greatest] =
        std::ranges::minmax(finite.empty() ? std::vector<Number>{0} : finite);
    if (function.term_of) {
      Sum& limit = limits_[function.term_of->name];
      limit.is_priced = function.term_of->is_priced;
      limit.magnitude += std::max(greatest, -least);
      return limit.terms.push_back(std::move(part));
    }
    range_ += greatest - least;
    for (Number& cell : part.cells) cell -= least;
    Positions scope = function.scope;
    std::ranges::sort(scope);
    tables_[scope].push_back(std::move(part));
  }

  std::size_t cell_of(const Part& part, const Positions& values) const {
    std::size_t cell = 0;
    for (const std::size_t variable : part.function->scope) {
      cell = cell * problem_.variables[variable].domain->size() + values[variable];
    }
    return cell;
  }

  Verdict judge(const Positions& values, bool is_for_move = false) const {
    Verdict verdict;
    for (const auto& [scope, parts] : tables_) {
      Number sum = 0;
      for (const Part& part : parts) {
        const std::size_t cell = cell_of(part, values);
        const bool forbids = part.function->costs->units[cell] == kForbidden;
        (forbids ? verdict.fines : sum) += forbids ? sweep_.fine_per_cell : part.cells[cell];
      }
      verdict.cost += sum * for_costs_ >> Units::kShift;
    }
    for (const auto& [name, limit] : limits_) {
      Number sum = 0;
      Number precise_sum = 0;
      for (const Part& term : limit.terms) {
        const Number cell = term.cells[cell_of(term, values)];
        const Number scaled = cell * limit.multiplier;
        precise_sum -= -cell * limit.precise_multiplier >> Units::kShift;
        sum += limit.is_priced ? scaled >> Units::kShift : -(-scaled >> Units::kShift);
      }
      if (sum > 0 && limit.is_priced) verdict.cost += sum;
      if ((is_for_move ? sum : precise_sum) > 0 && !limit.is_priced)
        verdict.fines += (sum + units_.surcharge()) * sweep_.fine_per_excess;
    }
    return verdict;
  }

  // Ties go as in the committee's tournaments, in which the first half meets the last.
  template <typename KeyOf>
  static std::size_t winner(std::size_t count, KeyOf key_of, bool middle_plays) {
    std::vector<std::pair<Number, std::size_t>> left;
    while (left.size() < count) left.emplace_back(key_of(left.size()), left.size());
    for (; count > 1; count -= count / 2) {
      const std::size_t matches = middle_plays ? count - count / 2 : count / 2;
      for (std::size_t match = 0; match < matches; ++match) {
        if (left[count - matches + match].first < left[match].first)
          left[match] = left[count - matches + match];
      }
    }
    return left[0].second;
  }

  void move(const annealing::Move& move, std::size_t lane, Positions& values) const {
    const auto take = [&](std::size_t cell) {
      for (const Rank* rank = move.block.end(); rank-- != move.block.begin();
           cell /= shape_.sizes[*rank]) {
        values[by_rank_[*rank]] = cell % shape_.sizes[*rank];
      }
    };
    const auto price = [&](std::size_t cell) {
      take(cell);
      return judge(values, true).fined() +
             static_cast<std::int32_t>(sweep_.noise_of(move, cell)[lane]);
    };
    take(winner(static_cast<std::size_t>(shape_.cells_of(move.block)), price, false));
  }

  const Problem& problem_;
  Shape shape_;
  Units units_;
  SearchSize size_;
  annealing::Schedule schedule_;
  annealing::Sweep sweep_;
  std::vector<std::size_t> by_rank_;
  std::map<Positions, std::vector<Part>> tables_;  // The functions on one scope are rounded as one.
  std::map<std::string, Sum> limits_;
  Number range_ = 0;
  Number for_costs_ = 0;
};

}  // namespace

std::optional<std::vector<std::size_t>> search_in_the_clear(const Problem& problem,
                                                            const Plan& plan) {
  return PlainSearch(problem, plan).run();
}

}  // namespace asymdpop
