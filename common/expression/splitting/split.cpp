#include "common/expression/splitting/split.h"

#include <algorithm>
#include <functional>
#include <map>
#include <numeric>
#include <unordered_map>

#include "common/expression/splitting/automaton.h"
#include "common/expression/splitting/demands.h"
#include "common/expression/splitting/limits.h"
#include "common/expression/splitting/summands.h"
#include "common/expression/splitting/traced_lists.h"
#include "common/expression/splitting/tracer.h"

namespace asymdpop::expression {
namespace {

// Summands that are tabulated together.
using Group = std::vector<Object>;

class Splitter {
 public:
  Splitter(const Application& application, Way way, Reading& reading)
      : application_(application),
        way_(way),
        reading_(reading),
        trace_(application.axes, reading, way != Way::totals) {}

  Parts split() && {
    const Object result = trace_program(application_, trace_);
    check_demands(application_, trace_);
    try {
      std::vector<Object> summands = summands_of(trace_, result, application_.is_rule);
      if (way_ != Way::totals)
        std::erase_if(summands, std::bind_front(&Splitter::take_limit, this));
      if (way_ == Way::limits && parts_.limits.empty()) throw untraceable("it has no limit");
      for (const Group& group : groups_of(summands)) add(group);
    } catch (const Error& error) {
      if (error.status() != Status::bad_input) throw;
      throw untraceable("one of its terms is too large or no cost by itself");
    }
    return std::move(parts_);
  }

 private:
  bool is_large(const Object& formula) const {
    return trace_.is_wide(formula) && count_cells(trace_.axes_at(trace_.inputs_of(formula))) >
                                          static_cast<double>(reading_.limits().whole_cells);
  }

  bool take_limit(const Object& summand) {
    if (!is_large(summand)) return false;
    const std::vector<Parts::Sum> limits = limits_of(trace_, summand, application_.place);
    if (limits.empty() && way_ == Way::limits) throw untraceable("it is no limit");
    parts_.limits.insert(parts_.limits.end(), limits.begin(), limits.end());
    return !limits.empty();
  }

  // Narrow summands go together if they have the same variables, and wide ones if they share a
  // total.
  std::vector<Group> groups_of(const std::vector<Object>& summands) const {
    std::vector<std::size_t> leaders(summands.size());
    std::iota(leaders.begin(), leaders.end(), 0);
    const auto leader_of = [&leaders](std::size_t summand) {
      while (leaders[summand] != summand) summand = leaders[summand] = leaders[leaders[summand]];
      return summand;
    };
    const auto unite = [&](std::size_t one, std::size_t other) {
      leaders[leader_of(one)] = leader_of(other);
    };
    std::map<Inputs, std::size_t> by_scope;
    std::unordered_map<std::size_t, std::size_t> by_node;
    const auto first_unknown = std::ranges::find_if(summands, has_unknown);
    for (std::size_t at = 0; at < summands.size(); ++at) {
      if (!has_unknown(summands[at])) {
        unite(at, first_unknown == summands.end() ? 0 : first_unknown - summands.begin());
      } else if (!trace_.is_wide(summands[at])) {
        unite(at, by_scope.try_emplace(trace_.inputs_of(summands[at]), at).first->second);
      } else {
        for (const std::size_t node : trace_.nodes_under(summands[at])) {
          if (trace_.node(node).is_wide) unite(at, by_node.try_emplace(node, at).first->second);
        }
      }
    }
    std::vector<Group> groups;
    std::unordered_map<std::size_t, std::size_t> group_of;
    for (std::size_t at = 0; at < summands.size(); ++at) {
      const auto [entry, is_new] = group_of.try_emplace(leader_of(at), groups.size());
      (is_new ? groups.emplace_back() : groups[entry->second]).push_back(summands[at]);
    }
    return groups;
  }

  void add(const Group& group) {
    Object sum = kZero;
    std::vector<Object> sums;
    for (const Object& summand : group)
      sums.push_back(sum = trace_.apply(Operator::add, sum, summand));
    const Inputs inputs = trace_.inputs_of(sum);
    const Axes axes = trace_.axes_at(inputs);
    if (way_ == Way::totals && is_large(sum)) {
      try {
        const Automaton chain = chain_for(group);
        if (reading_.limits().whole_cells == 0 ||
            checked_cells(chain, reading_.limits()) < count_cells(axes)) {
          return add_chain(chain, trace_.axes().size(), parts_, reading_);
        }
      } catch (const Error&) {
        if (!reading_.has_room_for(axes)) throw;
      }
    }
    for (const Object& addition : std::span(sums).subspan(1)) infallible(trace_, addition);
    const std::vector<Argument> arguments = each_axis_in_turn(axes);
    const Program program = trace_.program_of(sum, inputs);
    parts_.tables.push_back(
        {inputs, tabulate({program, arguments, axes, false, application_.place, /*is_piece=*/true},
                          reading_)});
  }

  Automaton chain_for(const Group& group) {
    const std::vector<Step> steps = steps_for(trace_, group);
    if (const auto reordered = side_by_side(steps, trace_.axes().size())) {
      try {
        return chain_of(*reordered);
      } catch (const Error& error) {
        if (error.status() != Status::too_large) throw;
      }
    }
    return chain_of(steps);
  }

  Automaton chain_of(const std::vector<Step>& steps) {
    Automaton chain = explore(trace_, stages_of(steps, trace_.axes().size()), application_.place);
    minimize(chain);
    checked_cells(chain, reading_.limits());
    return chain;
  }

  const Application& application_;
  Way way_;
  Reading& reading_;
  Trace trace_;
  Parts parts_;
};

// A fraction with nearly as many digits as a double holds may be the rounding of a longer one.
bool may_have_lost_digits(const Parts::Table& table) {
  constexpr Cost kFourteenDigits = 10'000'000'000'000;
  return table.costs->decimals > 0 && std::ranges::any_of(table.costs->units, [](Cost cost) {
           return cost != kForbidden && std::abs(cost) >= kFourteenDigits;
         });
}

// Returns nothing if the whole table fits and is the better form, or if limits were all it tried.
std::optional<Parts> try_to_split(const Application& application, Way way, Reading& reading) {
  const bool whole_fits = reading.has_room_for(application.axes);
  const double cells = count_cells(application.axes);
  // Looking for a split must not take much longer than doing without, and must halve the cells.
  constexpr double kLeastSteps = 2e6;
  Limits limits = reading.limits();
  limits.steps = static_cast<std::size_t>(std::min(
      static_cast<double>(limits.steps) / 2,
      kLeastSteps + (whole_fits ? 2 * cells * static_cast<double>(size_of(application.program.body))
                                : 1e18)));
  if (whole_fits && limits.whole_cells > 0) {
    limits.table_cells = limits.total_cells = static_cast<std::size_t>(cells) / 2;
  }
  bool is_rounded = false;
  Reading attempt(limits, [&is_rounded](const std::string&) { is_rounded = true; });
  attempt.set_objective(reading.objective());
  Parts parts;
  try {
    parts = Splitter(application, way, attempt).split();
  } catch (const Error& error) {
    if (whole_fits || way == Way::limits) return std::nullopt;
    if (error.status() != Status::too_large) throw;
    throw too_large("{}, and it cannot be split: {}", reading.excess_of(application.axes),
                    error.what());
  }
  if (whole_fits && (is_rounded || std::ranges::any_of(parts.tables, may_have_lost_digits))) {
    return std::nullopt;
  }
  if (is_rounded) reading.warn_of_rounding(application.place);
  reading.reserve_cells(attempt.cells());
  reading.spend_steps(attempt.steps());
  return parts;
}

}  // namespace

Parts break_up(const Application& application, Way way, std::size_t whole_cells, Reading& reading) {
  const Axes& axes = application.axes;
  const auto is_over = [&](std::size_t cells) {
    return axes.size() > 2 &&
           (count_cells(axes) > static_cast<double>(cells) || !reading.has_room_for(axes));
  };
  std::optional<Parts> parts;
  if (way != Way::totals && is_over(reading.limits().whole_cells)) {
    parts = try_to_split(application, way, reading);
  }
  if (!parts && way != Way::limits_or_tables && is_over(whole_cells)) {
    parts = try_to_split(application, Way::totals, reading);
  }
  if (!parts) return one_part(axes.size(), tabulate(application, reading));
  if (!parts->limits.empty() || !parts->totals.empty()) {
    parts->recipe =
        std::make_shared<const Recipe>(Recipe{application.program, application.arguments,
                                              application.is_rule, whole_cells, reading.limits()});
  }
  return std::move(*parts);
}

}  // namespace asymdpop::expression
