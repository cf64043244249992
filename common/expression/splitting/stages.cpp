#include "common/expression/splitting/stages.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <set>
#include <unordered_map>
#include <utility>

#include "common/expression/splitting/traced_lists.h"

namespace asymdpop::expression {
namespace {

class StepWriter {
 public:
  explicit StepWriter(Trace& trace) : trace_(trace) {}

  void add_cost(const Object& cost) {
    for (std::vector<std::size_t> waiting = unwritten_in({&cost, 1}); !waiting.empty();) {
      const Trace::Node& node = trace_.node(waiting.back());
      const std::vector<std::size_t> first = unwritten_under(node);
      if (first.empty()) {
        write(waiting.back());
        waiting.pop_back();
      }
      waiting.insert(waiting.end(), first.begin(), first.end());
    }
    add_step(with_results(cost), std::nullopt);
  }

  std::vector<Step> take() && { return std::move(steps_); }

 private:
  // The highest comes last, and so is computed first, while nothing else has to be carried.
  std::vector<std::size_t> unwritten_in(std::span<const Object> formulas) const {
    std::vector<std::size_t> numbers;
    for (const Object& formula : formulas) list_unknowns(formula, numbers);
    trace_.reading().spend_steps(10 * numbers.size());
    std::erase_if(numbers, [this](std::size_t number) {
      return !trace_.node(number).is_wide || results_.contains(number);
    });
    std::ranges::reverse(numbers);
    std::ranges::stable_sort(numbers, {},
                             [this](std::size_t number) { return trace_.node(number).height; });
    return numbers;
  }

  // The start of a sum is narrow, but would still make the first table the largest.
  std::vector<std::size_t> unwritten_under(const Trace::Node& node) const {
    std::vector<std::size_t> numbers = unwritten_in(node.operands);
    const Trace::Node* start = trace_.node_of(node.operands[0]);
    if (start != nullptr && start->inputs.size() > 1 && start->head.kind == node.head.kind &&
        !results_.contains(as_container(node.operands[0])->unknown)) {
      numbers.push_back(as_container(node.operands[0])->unknown);
    }
    return numbers;
  }

  void write(std::size_t number) {
    if (results_.contains(number)) return;
    std::vector<Object> operands = trace_.node(number).operands;
    for (Object& operand : operands) operand = with_results(operand);
    const Object formula = trace_.make(trace_.node(number).head, std::move(operands));
    // *items is no value, and so stays in the list that it is spread into.
    if (trace_.node(number).head.kind == Term::Kind::spread) {
      results_.emplace(number, formula);
      return;
    }
    const std::size_t result = trace_.axes().size() + results_.size();
    add_step(formula, result);
    results_.emplace(number, trace_.input(result));
  }

  Object with_results(const Object& formula) const {
    if (!has_unknown(formula)) return formula;
    const Container& container = *as_container(formula);
    if (is_unknown(formula)) {
      return results_.contains(container.unknown) ? results_.at(container.unknown) : formula;
    }
    std::vector<Object> contents = contents_of(container);
    for (Object& item : contents) item = with_results(item);
    return make_container(container.kind, std::move(contents));
  }

  void add_step(const Object& formula, std::optional<std::size_t> result) {
    steps_.push_back({formula, trace_.inputs_of(formula), result});
  }

  Trace& trace_;
  std::vector<Step> steps_;
  // Each node that has a step has its input here.
  std::unordered_map<std::size_t, Object> results_;
};

// A total that only grows, and is only compared with numbers, need not be followed far past those.
void set_ceilings(Trace& trace, std::vector<Step>& steps) {
  constexpr double kNone = std::numeric_limits<double>::infinity();
  constexpr double kLargestExact = 0x1p52;
  std::unordered_map<std::size_t, double> ceilings;
  const auto ceiling_for = [&](const Step& step, std::size_t input) {
    const Trace::Node* node = trace.node_of(step.formula);
    if (node == nullptr || node->head.kind != Term::Kind::chain) return kNone;
    const Operator operation = node->head.operators[0];
    const bool is_left = is_identical(node->operands[0], trace.input(input));
    const Object& other = node->operands[is_left ? 1 : 0];
    if (!is_left && !is_identical(node->operands[1], trace.input(input))) return kNone;
    if (operation >= Operator::equal && operation <= Operator::greater_or_equal) {
      return is_number(other) && std::abs(to_real(other)) < kLargestExact
                 ? std::floor(to_real(other)) + 1
                 : kNone;
    }
    if (operation != Operator::add || !step.ceiling) return kNone;
    const std::optional<std::vector<Object>> terms = values_of(trace, other);
    const auto only_adds = [](const Object& term) { return is_number(term) && to_real(term) >= 0; };
    return terms && std::ranges::all_of(*terms, only_adds) ? static_cast<double>(*step.ceiling)
                                                           : kNone;
  };
  for (auto step = steps.rbegin(); step != steps.rend(); ++step) {
    if (const auto own = ceilings.find(step->result.value_or(0));
        own != ceilings.end() && own->second != kNone) {
      step->ceiling = static_cast<std::int64_t>(own->second);
    }
    for (const std::size_t input : step->inputs) {
      if (input < trace.axes().size()) continue;
      double& ceiling = ceilings.try_emplace(input, -kNone).first->second;
      ceiling = std::max(ceiling, ceiling_for(*step, input));
    }
  }
}

}  // namespace

std::vector<Step> steps_for(Trace& trace, std::span<const Object> costs) {
  StepWriter writer(trace);
  for (const Object& cost : costs) writer.add_cost(cost);
  std::vector<Step> steps = std::move(writer).take();
  set_ceilings(trace, steps);
  return steps;
}

std::optional<std::vector<Step>> side_by_side(const std::vector<Step>& steps,
                                              std::size_t axis_count) {
  std::unordered_map<std::size_t, std::size_t> turn_of;  // An input is known from this turn on.
  std::size_t turns = 0;
  std::multimap<std::size_t, const Step*> by_turn;
  for (const Step& step : steps) {
    std::size_t turn = 0;
    for (const std::size_t input : step.inputs) {
      if (input < axis_count && !turn_of.contains(input)) turn_of[input] = ++turns;
      turn = std::max(turn, turn_of.at(input));
    }
    if (step.result) turn_of[*step.result] = turn;
    by_turn.emplace(turn, &step);
  }
  std::vector<Step> reordered;
  bool differs = false;
  for (const auto& [turn, step] : by_turn) {
    differs = differs || step != &steps[reordered.size()];
    reordered.push_back(*step);
  }
  return differs ? std::optional(std::move(reordered)) : std::nullopt;
}

std::vector<Stage> stages_of(std::vector<Step> steps, std::size_t axis_count) {
  std::vector<Stage> stages(1);
  for (Step& step : steps) {
    const Inputs axes(step.inputs.begin(), std::ranges::lower_bound(step.inputs, axis_count));
    if (std::ranges::includes(axes, stages.back().axes)) {
      stages.back().axes = axes;
    } else if (!std::ranges::includes(stages.back().axes, axes)) {
      stages.push_back({.axes = axes});
    }
    stages.back().steps.push_back(std::move(step));
  }
  std::set<std::size_t> needed;
  for (auto stage = stages.rbegin(); stage != stages.rend(); ++stage) {
    stage->carried.assign(needed.begin(), needed.end());
    for (auto step = stage->steps.rbegin(); step != stage->steps.rend(); ++step) {
      if (step->result) needed.erase(*step->result);
      needed.insert(std::ranges::lower_bound(step->inputs, axis_count), step->inputs.end());
    }
  }
  return stages;
}

}  // namespace asymdpop::expression
