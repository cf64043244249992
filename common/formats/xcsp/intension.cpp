#include "common/formats/xcsp/intension.h"

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "common/base/text.h"
#include "common/expression/parse.h"
#include "common/input/words.h"

namespace asymdpop::xcsp {
namespace {

using expression::Argument;

expression::Program parse_definition(const Element& definition) {
  const std::optional<Element> expression = definition.child("expression");
  const auto functional = expression ? expression->child("functional") : std::nullopt;
  if (!functional) {
    throw bad_input("it has no <expression> in <functional> notation; write one, as in ne(X0, X1)");
  }
  return located(functional->place(),
                 [&] { return expression::parse_functional(functional->text()); });
}

// Returns the names in a list such as "int X0 int X1".
std::vector<std::string> parameter_names(const Element& definition) {
  const std::optional<Element> parameters = definition.child("parameters");
  const std::string text = parameters ? parameters->text() : "";
  const std::vector<std::string_view> words = split_words(text);
  if (words.size() % 2 == 1) throw bad_input("a parameter has no type; write int X0 int X1");
  std::vector<std::string> names;
  for (std::size_t i = 1; i < words.size(); i += 2) names.emplace_back(words[i]);
  return names;
}

Value constant_of(std::string_view word) {
  if (const auto whole = parse_number<std::int64_t>(word)) return *whole;
  if (const auto real = parse_number<double>(word); real && !std::isnan(*real)) return *real;
  if (word == "true" || word == "false") return word == "true";
  throw bad_input("the parameter {} is neither a number nor in the scope; add it to 'scope'",
                  quote(word));
}

}  // namespace

Formula::Formula(const Element& definition)
    : program_(parse_definition(definition)), is_condition_(definition.tag() == "predicate") {
  bind(parameter_names(definition));
}

Formula::Formula(std::string_view condition, const std::vector<std::string>& parameters)
    : program_(expression::parse_functional(condition)) {
  bind(parameters);
}

void Formula::bind(const std::vector<std::string>& parameters) {
  std::unordered_map<std::string_view, std::size_t> positions;
  for (const std::string& name : parameters) positions[name] = parameter_count_++;
  for (const std::string& input : program_.inputs) {
    const auto found = positions.find(input);
    if (found == positions.end()) {
      throw bad_input("{} is not a parameter; {}", quote(input),
                      did_you_mean(input, parameters, "add it to <parameters>"));
    }
    parameter_of_input_.push_back(found->second);
  }
}

const Parts& Formula::tabulate(const std::vector<Argument>& arguments, const Axes& axes,
                               Reading& reading, Place place) {
  if (arguments.size() != parameter_count_) {
    throw bad_input("it gives {} to a formula of {}; make the two <parameters> agree",
                    plural(arguments.size(), "argument"), plural(parameter_count_, "parameter"));
  }
  std::vector<Argument> inputs;
  inputs.reserve(parameter_of_input_.size());
  for (const std::size_t parameter : parameter_of_input_) inputs.push_back(arguments[parameter]);
  std::vector<const Domain*> domains;
  for (const Variable* variable : axes) domains.push_back(variable->domain.get());

  Parts& parts = parts_[{inputs, domains}];
  if (parts.tables.empty() && parts.limits.empty()) {
    parts = expression::tabulate_in_parts({program_, inputs, axes, is_condition_, place},
                                          reading.limits().whole_cells, reading);
  }
  return parts;
}

std::vector<Argument> read_arguments(const Element& constraint, const Axes& axes) {
  std::unordered_map<std::string_view, std::size_t> axis_of;
  for (const Variable* variable : axes) axis_of.emplace(variable->name, axis_of.size());
  const std::optional<Element> parameters = constraint.child("parameters");
  const std::string text =
      parameters ? parameters->text() : std::string(constraint.attribute("scope"));

  std::vector<Argument> arguments;
  for (std::string_view word : split_words(text)) {
    // Brackets only group, and need no space around them, but a name such as x[1] keeps its own.
    while (!word.empty()) {
      const std::size_t length = axis_of.contains(word) ? word.size() : word.find_first_of("[]{}");
      const std::string_view item = word.substr(0, length);
      word.remove_prefix(std::max<std::size_t>(item.size(), 1));
      if (const auto axis = axis_of.find(item); axis != axis_of.end()) {
        arguments.emplace_back(expression::Axis{axis->second});
      } else if (!item.empty()) {
        arguments.emplace_back(constant_of(item));
      }
    }
  }
  return arguments;
}

}  // namespace asymdpop::xcsp
