#include "common/expression/splitting/ties.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <utility>

#include "common/expression/splitting/traced_lists.h"
#include "common/expression/tabulate.h"

namespace asymdpop::expression {
namespace {

using Addend = LinearSum::Addend;

// Goes through the variables in depth, for as long as the sum can still become 0.
class TieSearch {
 public:
  TieSearch(Trace& trace, const Object& comparison, const LinearSum& difference, Place place)
      : trace_(trace),
        inputs_(trace.inputs_of(comparison)),
        axes_(trace.axes_at(inputs_)),
        program_(trace.program_of(comparison, inputs_)),
        arguments_(each_axis_in_turn(axes_)),
        application_{program_, arguments_, axes_, true, place},
        runner_(application_, trace.reading().limits()),
        levels_(inputs_.size() + 1),
        positions_(trace.axes().size()) {
    for (const Addend& addend : difference.addends) add(addend);
    for (std::size_t depth = inputs_.size(); depth-- > 0;) {
      levels_[depth].least += levels_[depth + 1].least;
      levels_[depth].most += levels_[depth + 1].most;
      levels_[depth].step = std::gcd(levels_[depth].step, levels_[depth + 1].step);
      std::map<std::vector<double>, std::size_t> kinds;
      for (std::vector<double>& effect : levels_[depth].effects) {
        const auto position = static_cast<std::size_t>(&effect - levels_[depth].effects.data());
        if (kinds.emplace(std::move(effect), position).second)
          levels_[depth].tried.push_back(position);
      }
    }
  }

  std::optional<bool> result(bool without_ties) && {
    return agrees_below(0, constant_) ? std::optional(result_.value_or(without_ties))
                                      : std::nullopt;
  }

 private:
  struct Level {
    std::vector<const Addend*> addends;  // This is their last variable.
    // Each value has here all that it can give. Of those that give the same, one is tried.
    std::vector<std::vector<double>> effects;
    std::vector<std::size_t> tried;
    // What this level and later ones add is a multiple of `step` between these two.
    Cost least = 0;
    Cost most = 0;
    Cost step = 0;
  };

  Level& level_of(std::size_t input) {
    return levels_[std::ranges::lower_bound(inputs_, input) - inputs_.begin()];
  }
  std::size_t size_of_domain(std::size_t input) const {
    return trace_.axes()[input]->domain->size();
  }

  void add(const Addend& addend) {
    if (addend.inputs.empty()) {
      constant_ += addend.units[0];
      return;
    }
    Level& last = level_of(addend.inputs.back());
    last.addends.push_back(&addend);
    last.least += std::ranges::min(addend.units);
    last.most += std::ranges::max(addend.units);
    for (const Cost units : addend.units) last.step = std::gcd(last.step, units);
    std::size_t stride = addend.values.size();
    for (const std::size_t input : addend.inputs) {
      std::vector<std::vector<double>>& effects = level_of(input).effects;
      effects.resize(size_of_domain(input));
      stride /= effects.size();
      for (std::size_t cell = 0; cell < addend.values.size(); ++cell) {
        effects[cell / stride % effects.size()].push_back(addend.values[cell]);
      }
    }
  }

  bool agrees_below(std::size_t depth, Cost sum) {
    constexpr std::size_t kMostWork = 20'000'000;
    const Level& level = levels_[depth];
    if (sum + level.least > 0 || sum + level.most < 0) return true;
    if (level.step != 0 && sum % level.step != 0) return true;
    if ((work_ += 1 + level.addends.size()) > kMostWork) return false;
    if (depth == inputs_.size()) {
      for (std::size_t axis = 0; axis < depth; ++axis)
        runner_.move(axis, positions_[inputs_[axis]]);
      work_ += size_of(program_.body);
      const bool result = is_true(runner_.run());
      return std::exchange(result_, result).value_or(result) == result;
    }
    return std::ranges::all_of(level.tried, [&](std::size_t position) {
      positions_[inputs_[depth]] = position;
      Cost next = sum;
      for (const Addend* addend : level.addends) {
        std::size_t cell = 0;
        for (const std::size_t input : addend->inputs)
          cell = cell * size_of_domain(input) + positions_[input];
        next += addend->units[cell];
      }
      return agrees_below(depth + 1, next);
    });
  }

  Trace& trace_;
  Inputs inputs_;
  Axes axes_;
  Program program_;
  std::vector<Argument> arguments_;
  Application application_;
  CellRunner runner_;
  std::optional<bool> result_;
  std::vector<Level> levels_;
  Positions positions_;
  Cost constant_ = 0;
  std::size_t work_ = 0;
};

}  // namespace

std::optional<bool> result_at_ties(Trace& trace, const Object& comparison,
                                   const LinearSum& difference, Place place) {
  constexpr std::size_t kDeepest = 1000;  // This bounds the stack.
  const bool exact = is_true(operate(trace.node_of(comparison)->head.operators[0], kZero, kZero));
  if (difference.error == 0) return exact;
  if (trace.inputs_of(comparison).size() > kDeepest) return std::nullopt;
  return TieSearch(trace, comparison, difference, place).result(exact);
}

}  // namespace asymdpop::expression
