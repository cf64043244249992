#include "common/formats/xcsp/global.h"

#include <optional>
#include <string>
#include <utility>

#include "common/input/words.h"

namespace asymdpop::xcsp {
namespace {

using expression::Argument;

// The parameters of a weightedSum read as in [ { 1 X } { -2 Y } ] <gt/> 12.
Parts tabulate_weighted_sum(const Element& constraint, const Axes& axes, Reading& reading) {
  const std::vector<Argument> arguments = read_arguments(constraint, axes);
  const std::optional<Element> parameters = constraint.child("parameters");
  const std::vector<Element> operators =
      parameters ? parameters->children() : std::vector<Element>();
  if (arguments.size() % 2 == 0 || operators.size() != 1 ||
      !is_one_of(operators[0].tag(), {"eq", "ne", "lt", "le", "gt", "ge"})) {
    throw bad_input("its <parameters> are not a weighted sum; write [ {{1 X}} {{2 Y}} ] <le/> 12");
  }
  std::vector<std::string> names;
  for (std::size_t i = 0; i < arguments.size(); ++i) names.push_back(fmt::format("p{}", i));
  std::string sum = "add(0,0";
  for (std::size_t i = 0; i + 1 < names.size(); i += 2) {
    sum += fmt::format(",mul({},{})", names[i], names[i + 1]);
  }
  Formula formula(fmt::format("{}({}),{})", operators[0].tag(), sum, names.back()), names);
  return formula.tabulate(arguments, axes, reading, constraint.place());
}

}  // namespace

void GlobalConstraints::read(const Element& constraint, Function whole, FunctionAdder& functions) {
  const std::string_view reference = constraint.required("reference");
  const Axes axes = axes_of(problem_, whole.scope);
  if (lower_case(reference) == "global:weightedsum") {
    return functions.add(std::move(whole), tabulate_weighted_sum(constraint, axes, reading_));
  }
  if (lower_case(reference) != "global:alldifferent") {
    throw bad_input(
        "{} is not supported; of the global constraints use allDifferent or weightedSum, or "
        "write it as a predicate",
        quote(reference));
  }
  const std::vector<Argument> items = read_arguments(constraint, axes);
  constexpr std::size_t kCellsPerPair = 2 * sizeof(Function) / sizeof(Cost);
  reading_.reserve_cells(items.size() * items.size() / 2 * kCellsPerPair);
  whole.part_of = std::make_shared<const SplitConstraint>(SplitConstraint{whole.name});
  for (std::size_t first = 0; first < items.size(); ++first) {
    for (std::size_t second = first + 1; second < items.size(); ++second) {
      functions.add(difference(whole, {items[first], items[second]}, constraint.place()));
    }
  }
}

// Either item of the pair may be a constant, and both may be the same variable.
Function GlobalConstraints::difference(const Function& whole, std::vector<Argument> pair,
                                       Place place) {
  Function function{
      .name = whole.name, .owner = whole.owner, .place = whole.place, .part_of = whole.part_of};
  for (Argument& argument : pair) {
    auto* axis = std::get_if<expression::Axis>(&argument);
    if (axis == nullptr) continue;
    const std::size_t variable = whole.scope[axis->index];
    if (function.scope.empty() || function.scope[0] != variable) function.scope.push_back(variable);
    axis->index = function.scope.size() - 1;
  }
  function.costs =
      not_equal_.tabulate(pair, axes_of(problem_, function.scope), reading_, place).tables[0].costs;
  return function;
}

}  // namespace asymdpop::xcsp
