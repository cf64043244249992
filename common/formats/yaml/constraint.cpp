#include "common/formats/yaml/constraint.h"

#include <algorithm>

#include "common/formats/expression/parse.h"
#include "common/formats/expression/tabulate.h"
#include "common/formats/input/words.h"
#include "common/formats/yaml/tables.h"

namespace asymdpop::yaml {
namespace {

auto find_named(std::vector<Symbol>& variables, std::string_view name) {
  return std::ranges::find_if(variables,
                              [&](const Symbol& symbol) { return symbol.variable.name == name; });
}

void add_variable(std::vector<Symbol>& variables, const Symbol& symbol) {
  if (variables.size() == kMostArity) {
    throw too_large("it is on more than the limit of {} variables; split it into smaller ones",
                    kMostArity);
  }
  variables.push_back(symbol);
}

std::vector<Symbol> listed_variables(const Node& names, const Symbols& symbols) {
  std::vector<Symbol> variables;
  for (const Node& name : names.one_or_more()) {
    if (find_named(variables, name.text()) != variables.end()) {
      throw name.error("{} is listed twice; remove one", quote(name.text()));
    }
    add_variable(variables, look_up(name.text(), symbols, name.place()));
  }
  return variables;
}

void fix_partial(const Node* partial, std::vector<Symbol>& variables) {
  if (partial == nullptr) return;
  for (const auto& [name, value] : partial->entries()) {
    const auto symbol = find_named(variables, name.text());
    if (symbol == variables.end()) {
      throw name.error("'partial' fixes {}, which the constraint is not on; remove it",
                       quote(name.text()));
    }
    symbol->fixed = symbol->domain->position(value, name.text());
  }
}

// The scope is `variables`, then the others that the expression names.
Function read_expression(const Node& text, std::vector<Symbol> variables, const Node* partial,
                         const Symbols& symbols, Reading& reading) {
  const std::string_view code = text.text().substr(0, text.text().find_last_not_of(" \n") + 1);
  const expression::Program program =
      located(text.place(), [&] { return expression::parse_python(code); });
  for (const std::string& name : program.inputs) {
    if (find_named(variables, name) != variables.end()) continue;
    add_variable(variables, look_up(name, symbols, text.place()));
  }
  fix_partial(partial, variables);

  const Axes axes = free_axes(variables);
  std::vector<expression::Argument> arguments;
  for (const std::string& name : program.inputs) {
    const Symbol& symbol = *find_named(variables, name);
    if (symbol.fixed) {
      arguments.emplace_back((*symbol.variable.domain)[*symbol.fixed]);
    } else {
      const std::size_t axis = std::ranges::find(axes, &symbol.variable) - axes.begin();
      arguments.emplace_back(expression::Axis{axis});
    }
  }
  const bool stands_alone = axes.size() == variables.size();
  return {.scope = free_scope(variables),
          .costs = expression::tabulate_cost(program, arguments, axes, reading, text.place()),
          .expression = stands_alone ? std::string(code) : ""};
}

void check_keys(const Node& constraint, Reading& reading) {
  const std::initializer_list<std::string_view> keys{"type",   "owner", "variables", "function",
                                                     "values", "costs", "default",   "partial"};
  constraint.refuse_misspelt_keys(keys);
  for (const Entry& entry : constraint.entries()) {
    const std::string_view key = entry.key.text();
    if (is_one_of(key, keys) || is_one_of(key, {"name", "description", "comment"})) continue;
    if (key == "source") {
      throw entry.key.error(
          "'source' names a Python file, and no code is ever run; remove it and write the body "
          "under 'function: |', ending in 'return'");
    }
    const std::string lower = lower_case(key);
    if (lower.starts_with("own") || lower.starts_with("agent") || lower.starts_with("private")) {
      throw entry.key.error("unknown key {} would leave the cost shared; did you mean 'owner'?",
                            quote(key));
    }
    reading.warn_once(key == "noise_level" ? key : "constraint key", entry.key.place(),
                      fmt::format("the key {} of a constraint is ignored", quote(key)));
  }
}

// A constraint gives its costs in exactly one form, which its `type` must not contradict.
void check_form(const Node& constraint) {
  const bool has_function = constraint.find("function") != nullptr;
  const bool has_costs = constraint.find("costs") != nullptr;
  const bool has_values = constraint.find("values") != nullptr;
  const int forms = int{has_function} + int{has_costs} + int{has_values};
  if (forms > 1 || (forms == 0 && constraint.find("default") == nullptr)) {
    throw bad_input("it has {} of 'function', 'costs' and 'values'; give exactly one",
                    forms == 0 ? "none" : "more than one");
  }
  const Node* type = constraint.find("type");
  if (type == nullptr) return;
  const bool fits = has_function
                        ? is_one_of(type->text(), {"intention", "intentional", "intensional"})
                        : type->text() == "extensional";
  if (fits) return;
  throw type->error("the type {} does not fit its keys; write '{}', or leave the type out",
                    quote(type->text()), has_function ? "intention" : "extensional");
}

}  // namespace

Function read_constraint(const Node& constraint, const Symbols& symbols, Reading& reading) {
  check_keys(constraint, reading);
  check_form(constraint);
  const Node* formula = constraint.find("function");
  const Node* partial = constraint.find("partial");
  std::vector<Symbol> variables;
  if (formula == nullptr || constraint.find("variables") != nullptr) {
    variables = listed_variables(constraint.at("variables"), symbols);
  }
  if (formula != nullptr) {
    return read_expression(*formula, variables, partial, symbols, reading);
  }
  fix_partial(partial, variables);
  const Node* nested = constraint.find("costs");
  return {.scope = free_scope(variables),
          .costs = nested != nullptr ? read_nested_costs(*nested, variables, reading)
                                     : read_listed_costs(constraint, variables, reading)};
}

Function read_cost_function(const Node& expression, const Symbol& variable, const Symbols& symbols,
                            Reading& reading) {
  Function function = read_expression(expression, {variable}, nullptr, symbols, reading);
  if (function.scope.size() > 1) {
    throw expression.error("its cost_function names another variable; move it to 'constraints'");
  }
  return function;
}

}  // namespace asymdpop::yaml
