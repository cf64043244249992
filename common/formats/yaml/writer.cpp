#include <fmt/format.h>

#include <algorithm>

#include "common/formats/output/listing.h"
#include "common/formats/output/lists.h"
#include "common/formats/output/tables.h"
#include "common/formats/write.h"
#include "common/formats/yaml/limits.h"
#include "common/formats/yaml/reader.h"
#include "common/formats/yaml/scalar.h"
#include "common/input/words.h"

namespace asymdpop {
namespace {

using yaml::write_scalar;

// Writes the key of a section's entry. YAML limits a key without a `?` to 1,024 letters.
std::string key(std::string_view name) {
  const std::string scalar = write_scalar(name);
  return scalar.size() < 1000 ? fmt::format("  {}:", scalar) : fmt::format("  ? {}\n  :", scalar);
}

std::string write_value(const Value& value) {
  const auto* text = std::get_if<std::string>(&value);
  if (text == nullptr) return write_number(value);
  // Even in quotes, pyDcop takes '1..3' for a range.
  return (text->find("..") == std::string::npos ? "" : "!!str ") + write_scalar(*text);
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

void append_constraint(std::string& text, const Problem& problem,
                       const Listing::Constraint& constraint) {
  const Function& function = *constraint.function;
  text += key(constraint.name) + "\n";
  if (function.owner) text += fmt::format("    owner: {}\n", write_scalar(*function.owner));
  text += fmt::format("    variables: {}\n", write_list(constraint.variables, write_scalar));
  if (!constraint.part_of.empty()) {
    text += fmt::format("    part_of: {}\n", write_scalar(constraint.part_of));
  }
  if (constraint.expression.empty()) {
    if (const auto& limit = function.term_of) {
      text +=
          fmt::format("    {}: {}\n", yaml::term_key(limit->is_priced), write_scalar(limit->name));
    }
    text += "    costs: ";
    append_nested_costs(text, problem, function, {".inf", ",\n            "});
  } else {
    text += fmt::format("    {}: {}", constraint.expression_key,
                        write_expression(constraint.expression));
  }
  text += '\n';
}

void append_resources(std::string& text, const Listing& listing) {
  if (!listing.resources.empty()) text += "\nresources:\n";
  for (const auto& [resource, capacity] : listing.resources) {
    text += fmt::format("{} {{owner: {}, periods: {}{}{}}}\n", key(resource->name),
                        write_scalar(resource->owner), resource->periods,
                        capacity.empty() ? "" : ", capacity: ", capacity);
  }
  if (!listing.uses.empty()) text += "\nuses:\n";
  for (const Function* use : listing.uses) {
    text += fmt::format("{}\n    owner: {}\n    resource: {}\n    amount: {}\n",
                        key(use->part_of->name), write_scalar(use->owner.value()),
                        write_scalar(use->term_of->resource.value().name),
                        write_expression(use->part_of->expression));
  }
}

}  // namespace

std::string write_yaml(const Problem& problem, SharedParts shared_parts) {
  std::string text = fmt::format("format_version: {}\n", yaml::kFormatVersion);
  if (!problem.name.empty()) text += fmt::format("name: {}\n", write_scalar(problem.name));
  text += problem.objective == Objective::minimize ? "objective: min\n" : "objective: max\n";
  text += fmt::format("agents: {}\n", write_list(agents_of(problem), write_scalar));

  const Listing listing = listing_of(problem, shared_parts);
  const Problem& declared = listing.declared;
  const DomainList list = list_domains(declared);
  text += "\ndomains:\n";
  for (std::size_t i = 0; i < list.domains.size(); ++i) {
    const std::optional<std::string> range = as_range(*list.domains[i], " .. ");
    text += fmt::format("  d{}: {{values: {}}}\n", i + 1,
                        range ? "[" + *range + "]" : write_list(*list.domains[i], write_value));
  }
  text += "\nvariables:\n";
  for (std::size_t i = 0; i < declared.variables.size(); ++i) {
    const Variable& variable = declared.variables[i];
    text += fmt::format(
        "{} {{domain: d{}, agent: {}{}{}}}\n", key(variable.name), list.of_variable[i] + 1,
        write_scalar(variable.agent), variable.is_total ? ", running_total: true" : "",
        variable.if_absent ? ", if_absent: " + write_value((*variable.domain)[*variable.if_absent])
                           : "");
  }
  append_resources(text, listing);
  text += "\nconstraints:\n";
  for (const Listing::Constraint& constraint : listing.constraints) {
    append_constraint(text, problem, constraint);
  }
  for (const Function* rule : listing.own_cost_rules) {
    text += fmt::format("{} {{owner: {}, {}: {}}}\n", key(rule->part_of->name),
                        write_scalar(rule->owner.value()), yaml::own_cost_key(problem.objective),
                        rule->part_of->expression);
  }
  return text;
}

}  // namespace asymdpop
