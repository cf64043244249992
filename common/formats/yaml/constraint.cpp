#include "common/formats/yaml/constraint.h"

#include <algorithm>
#include <unordered_map>

#include "common/expression/parse.h"
#include "common/expression/slips.h"
#include "common/expression/splitting/split.h"
#include "common/formats/yaml/tables.h"
#include "common/input/words.h"

namespace asymdpop::yaml {
namespace {

// The variables of one constraint, in order.
class VariableList {
 public:
  const std::vector<Symbol>& symbols() const { return symbols_; }

  Symbol* find(std::string_view name) {
    const auto found = positions_.find(name);
    return found == positions_.end() ? nullptr : &symbols_[found->second];
  }

  // `symbol` must outlive this.
  void add(const Symbol& symbol) {
    positions_.emplace(symbol.variable.name, symbols_.size());
    symbols_.push_back(symbol);
  }

 private:
  std::vector<Symbol> symbols_;
  std::unordered_map<std::string_view, std::size_t> positions_;
};

VariableList listed_variables(const Node& names, const Symbols& symbols) {
  VariableList variables;
  for (const Node& name : names.one_or_more()) {
    if (variables.find(name.text()) != nullptr) {
      throw name.error("{} is listed twice; remove one", quote(name.text()));
    }
    variables.add(look_up(name.text(), symbols, name.place()));
  }
  return variables;
}

void fix_partial(const Node* partial, VariableList& variables) {
  if (partial == nullptr) return;
  for (const auto& [name, value] : partial->entries()) {
    Symbol* symbol = variables.find(name.text());
    if (symbol == nullptr) {
      throw name.error("'partial' fixes {}, which the constraint is not on; remove it",
                       quote(name.text()));
    }
    symbol->fixed = symbol->domain->position(value, name.text());
  }
}

// The scope is `variables`, then the others that the expression names.
Constraint read_expression(const Node& text, bool is_rule, VariableList variables,
                           const Node* partial, const ConstraintContext& context) {
  const std::string_view code = text.text().substr(0, text.text().find_last_not_of(" \n") + 1);
  const expression::Program program =
      located(text.place(), [&] { return expression::parse_python(code); });
  for (const std::string& name : program.inputs) {
    if (variables.find(name) == nullptr) {
      variables.add(look_up(name, context.symbols, text.place()));
    }
  }
  fix_partial(partial, variables);

  const Axes axes = free_axes(variables.symbols());
  std::vector<expression::Argument> arguments;
  for (const std::string& name : program.inputs) {
    const Symbol& symbol = *variables.find(name);
    if (symbol.fixed) {
      arguments.emplace_back((*symbol.variable.domain)[*symbol.fixed]);
    } else {
      // The axes point into one vector, and so are in rising order.
      const std::size_t axis = std::ranges::lower_bound(axes, &symbol.variable) - axes.begin();
      arguments.emplace_back(expression::Axis{axis});
    }
  }
  const expression::Application application{program, arguments, axes, is_rule, text.place()};
  Parts parts = expression::tabulate_in_parts(application, context.whole_cells, context.reading);
  expression::warn_of_slips(application, quote(context.name), context.reading);
  const bool stands_alone = axes.size() == variables.symbols().size();
  return {{.scope = free_scope(variables.symbols()),
           .expression = stands_alone ? std::string(code) : "",
           .is_rule = is_rule},
          std::move(parts)};
}

bool has_costs_of_some_form(const Node& constraint) {
  return std::ranges::any_of(constraint.entries(), [](const Entry& entry) {
    return is_one_of(entry.key.text(), {"function", "costs", "values", "default"});
  });
}

void check_keys(const Node& constraint, Reading& reading) {
  const std::initializer_list<std::string_view> keys{"type",   "owner", "variables", "function",
                                                     "values", "costs", "default",   "partial"};
  constraint.refuse_misspelt_keys(keys);
  const bool has_costs = has_costs_of_some_form(constraint);
  if (!has_costs) constraint.refuse_misspelt_keys({"require"});
  for (const Entry& entry : constraint.entries()) {
    const std::string_view key = entry.key.text();
    if (is_one_of(key, keys) || is_one_of(key, {"name", "description", "comment", "part_of",
                                                "term_of", "priced_term_of"})) {
      continue;
    }
    if (key == "require") {
      if (!has_costs) continue;
      reading.warn_of_slip(
          key, entry.key.place(),
          "'require' is ignored beside a cost; give the rule a constraint of its own");
      continue;
    }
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
  const bool has_function =
      constraint.find("function") != nullptr ||
      (constraint.find("require") != nullptr && !has_costs_of_some_form(constraint));
  const bool has_costs = constraint.find("costs") != nullptr;
  const bool has_values = constraint.find("values") != nullptr;
  const int forms = int{has_function} + int{has_costs} + int{has_values};
  if (forms > 1 || (forms == 0 && constraint.find("default") == nullptr)) {
    throw bad_input(
        "it has {} of 'function', 'costs' and 'values'; give exactly one, or 'require' for a rule",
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

Constraint read_constraint(const Node& constraint, const ConstraintContext& context) {
  check_keys(constraint, context.reading);
  check_form(constraint);
  const bool is_rule = !has_costs_of_some_form(constraint);
  const Node* formula = constraint.find(is_rule ? "require" : "function");
  const Node* partial = constraint.find("partial");
  VariableList variables;
  if (formula == nullptr || constraint.find("variables") != nullptr) {
    variables = listed_variables(constraint.at("variables"), context.symbols);
  }
  if (formula != nullptr) {
    return read_expression(*formula, is_rule, std::move(variables), partial, context);
  }
  fix_partial(partial, variables);
  const auto read_costs =
      constraint.find("costs") != nullptr ? read_nested_costs : read_listed_costs;
  std::vector<std::size_t> scope = free_scope(variables.symbols());
  Parts parts =
      one_part(scope.size(), read_costs(constraint, variables.symbols(), context.reading));
  return {{.scope = std::move(scope)}, std::move(parts)};
}

Constraint read_cost_function(const Node& expression, const Symbol& variable,
                              const ConstraintContext& context) {
  VariableList variables;
  variables.add(variable);
  Constraint constraint =
      read_expression(expression, /*is_rule=*/false, std::move(variables), nullptr, context);
  if (constraint.whole.scope.size() > 1) {
    throw expression.error("its cost_function names another variable; move it to 'constraints'");
  }
  return constraint;
}

}  // namespace asymdpop::yaml
