#include <fmt/format.h>

#include <algorithm>
#include <span>

#include "common/formats/input/words.h"
#include "common/formats/output/tables.h"
#include "common/formats/write.h"
#include "common/formats/yaml/reader.h"
#include "common/formats/yaml/scalar.h"

namespace asymdpop {
namespace {

using yaml::write_scalar;

// Writes the key of a section's entry. YAML limits a key without a `?` to 1,024 letters.
std::string key(std::string_view name) {
  const std::string scalar = write_scalar(name);
  return scalar.size() < 1000 ? fmt::format("  {}:", scalar) : fmt::format("  ? {}\n  :", scalar);
}

std::string write_value(const Value& value) {
  if (const auto* text = std::get_if<std::string>(&value)) {
    // Even in quotes, pyDcop takes '1..3' for a range.
    return (text->find("..") == std::string::npos ? "" : "!!str ") + write_scalar(*text);
  }
  std::string number = to_string(value);
  if (std::holds_alternative<double>(value) && number.find('.') == std::string::npos) {
    number.insert(std::min(number.find('e'), number.size()), ".0");
  }
  return number;
}

template <typename Items, typename Write>
std::string write_list(const Items& items, const Write& write) {
  std::string list = "[";
  for (const auto& item : items) list += (list.size() > 1 ? ", " : "") + write(item);
  return list + "]";
}

void append_costs(std::string& text, std::span<const Cost> cells,
                  std::span<const std::size_t> shape, int decimals, std::string_view forbidden) {
  if (shape.empty()) {
    text += cells[0] == kForbidden ? std::string(forbidden) : format_cost(cells[0], decimals);
    return;
  }
  const std::size_t stride = cells.size() / shape[0];
  text += '[';
  for (std::size_t position = 0; position < shape[0]; ++position) {
    if (position > 0) text += shape.size() > 1 ? ",\n            " : ", ";
    append_costs(text, cells.subspan(position * stride, stride), shape.subspan(1), decimals,
                 forbidden);
  }
  text += ']';
}

// A body of several lines stays readable, unless a block could not hold it exactly.
std::string write_expression(std::string_view expression) {
  const auto is_printable = [](char c) { return c == '\n' || (c >= ' ' && c <= '~'); };
  if (expression.find('\n') == std::string_view::npos || trim(expression) != expression ||
      !std::ranges::all_of(expression, is_printable)) {
    return write_scalar(expression);
  }
  std::string block = "|-\n      ";
  for (const char letter : expression) {
    block += letter == '\n' ? "\n      " : std::string(1, letter);
  }
  return block;
}

void append_function(std::string& text, const Problem& problem, const Function& function) {
  text += key(function.name) + "\n";
  if (function.owner) text += fmt::format("    owner: {}\n", write_scalar(*function.owner));
  const auto name_of = [&](std::size_t index) {
    return write_scalar(problem.variables[index].name);
  };
  text += fmt::format("    variables: {}\n", write_list(function.scope, name_of));
  if (function.expression.empty()) {
    text += "    costs: ";
    append_costs(text, function.costs->units, shape_of(problem, function), function.costs->decimals,
                 problem.objective == Objective::minimize ? ".inf" : "-.inf");
  } else {
    text += "    function: " + write_expression(function.expression);
  }
  text += '\n';
}

}  // namespace

std::string write_yaml(const Problem& problem) {
  std::string text = fmt::format("format_version: {}\n", yaml::kFormatVersion);
  if (!problem.name.empty()) text += fmt::format("name: {}\n", write_scalar(problem.name));
  text += problem.objective == Objective::minimize ? "objective: min\n" : "objective: max\n";
  text += fmt::format("agents: {}\n", write_list(agents_of(problem), write_scalar));

  const DomainList list = list_domains(problem);
  text += "\ndomains:\n";
  for (std::size_t i = 0; i < list.domains.size(); ++i) {
    const std::optional<std::string> range = as_range(*list.domains[i], " .. ");
    text += fmt::format("  d{}: {{values: {}}}\n", i + 1,
                        range ? "[" + *range + "]" : write_list(*list.domains[i], write_value));
  }
  text += "\nvariables:\n";
  for (std::size_t i = 0; i < problem.variables.size(); ++i) {
    const Variable& variable = problem.variables[i];
    text += fmt::format("{} {{domain: d{}, agent: {}}}\n", key(variable.name),
                        list.of_variable[i] + 1, write_scalar(variable.agent));
  }
  text += "\nconstraints:\n";
  for (const Function& function : problem.functions) append_function(text, problem, function);
  return text;
}

}  // namespace asymdpop
