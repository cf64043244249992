#include "common/expression/splitting/linear_sum.h"

#include <algorithm>
#include <cmath>

#include "common/expression/tabulate.h"

namespace asymdpop::expression {
namespace {

bool is_whole_number(double number) { return number == std::rint(number); }

std::optional<LinearSum::Addend> addend_of(Trace& trace, const Object& formula, Place place) {
  constexpr double kMostCellsOfWideTerm = 10'000;
  LinearSum::Addend addend{trace.inputs_of(formula)};
  const Axes axes = trace.axes_at(addend.inputs);
  const double most_cells =
      std::min(kMostCellsOfWideTerm, static_cast<double>(trace.reading().limits().whole_cells));
  if (trace.is_wide(formula) && count_cells(axes) > most_cells) return std::nullopt;
  const std::size_t cells = trace.reading().check_table(axes);
  trace.reading().reserve_cells(cells);
  const Program program = trace.program_of(formula, addend.inputs);
  const std::vector<Argument> arguments = each_axis_in_turn(axes);
  const Application application{program, arguments, axes, false, place};
  CellRunner runner(application, trace.reading().limits());
  trace.reading().spend_steps(cells * size_of(program.body));
  for (std::size_t cell = 0; cell < cells; ++cell, runner.advance()) {
    const Object value = runner.run();
    trace.reading().spend_steps(runner.steps());
    if (!is_number(value)) return std::nullopt;
    addend.values.push_back(to_real(value));
  }
  return addend;
}

// Gives the addends their units. `is_exact` tells that no factor can have caused rounding.
bool fix_point(LinearSum& sum, const std::vector<double>& factors, bool is_exact) {
  constexpr double kLargest = 0x1p43;  // Up to here, multiples of 2^-9 add without rounding.
  double magnitude = 0;
  for (std::size_t at = 0; at < factors.size(); ++at) {
    double largest = 0;
    for (const double value : sum.addends[at].values) {
      if (!(std::abs(value * factors[at]) < kLargest)) return false;
      largest = std::max(largest, std::abs(value * factors[at]));
      is_exact = is_exact && is_whole_number(value * 0x1p9);
      const Decimal decimal = to_decimal(value * factors[at]);
      if (decimal.rounded) return false;
      sum.decimals = std::max(sum.decimals, decimal.places);
    }
    magnitude += largest;
  }
  const double scale = std::pow(10.0, sum.decimals);
  if (magnitude * scale + static_cast<double>(factors.size()) + 1 >= std::exp2(kLimitBits)) {
    return false;
  }
  for (std::size_t at = 0; at < factors.size(); ++at) {
    double worst = 0;
    for (const double value : sum.addends[at].values) {
      const double scaled = value * factors[at] * scale;
      sum.addends[at].units.push_back(std::llround(scaled));
      worst = std::max(worst, std::abs(scaled - std::rint(scaled)));
    }
    sum.error += worst;
  }
  // Each addition and each product may be off by one part in 2^53.
  if (!is_exact) sum.error += magnitude * scale * static_cast<double>(factors.size()) * 0x1p-50;
  return sum.error < 0.25;
}

}  // namespace

std::optional<std::pair<Object, double>> as_multiple(const Trace::Node* node) {
  if (is_call(node, Role::minus)) return std::pair(node->operands[0], -1.0);
  const bool multiplies = is_operation(node, Operator::multiply);
  if (!multiplies && !is_operation(node, Operator::divide)) return std::nullopt;
  const Object& left = node->operands[0];
  const Object& right = node->operands[1];
  if (is_number(right)) return std::pair(left, multiplies ? to_real(right) : 1 / to_real(right));
  if (multiplies && is_number(left)) return std::pair(right, to_real(left));
  return std::nullopt;
}

std::optional<LinearSum> linear_sum(Trace& trace, std::vector<std::pair<Object, double>> formulas,
                                    Place place) {
  LinearSum sum;
  std::vector<double> factors;
  bool is_exact = true;
  for (std::ranges::reverse(formulas); !formulas.empty();) {
    const auto [formula, factor] = formulas.back();
    formulas.pop_back();
    trace.reading().spend_steps(10);
    const Trace::Node* node = trace.node_of(formula);
    const bool has_many = node != nullptr && (node->is_wide || node->inputs.size() > 1);
    const auto multiple = has_many ? as_multiple(node) : std::nullopt;
    if (has_many && is_sum(node)) {
      formulas.emplace_back(node->operands[1],
                            is_operation(node, Operator::add) ? factor : -factor);
      formulas.emplace_back(node->operands[0], factor);
    } else if (multiple) {
      is_exact =
          is_exact && is_whole_number(multiple->second) && !is_operation(node, Operator::divide);
      formulas.emplace_back(multiple->first, factor * multiple->second);
    } else if (std::optional<LinearSum::Addend> addend = addend_of(trace, formula, place)) {
      sum.addends.push_back(std::move(*addend));
      factors.push_back(factor);
    } else {
      return std::nullopt;
    }
  }
  return fix_point(sum, factors, is_exact) ? std::optional(std::move(sum)) : std::nullopt;
}

}  // namespace asymdpop::expression
