#include <fmt/format.h>
#include <fmt/ranges.h>

#include <nlohmann/json.hpp>

#include "common/formats/output/listing.h"
#include "common/formats/output/lists.h"
#include "common/formats/output/tables.h"
#include "common/formats/write.h"
#include "common/formats/yaml/limits.h"
#include "common/formats/yaml/reader.h"

// Costs are written digit for digit, which a library's doubles could not promise.
namespace asymdpop {
namespace {

std::string json_text(std::string_view text) {
  return nlohmann::json(text).dump(-1, ' ', /*ensure_ascii=*/true);
}

std::string json_value(const Value& value) {
  const auto* text = std::get_if<std::string>(&value);
  return text != nullptr ? json_text(*text) : write_number(value);
}

std::string json_constraint(const Problem& problem, const Listing::Constraint& constraint) {
  const Function& function = *constraint.function;
  std::string text = fmt::format(R"({}: {{"variables": {})", json_text(constraint.name),
                                 write_list(constraint.variables, json_text));
  if (function.owner) text += R"(, "owner": )" + json_text(*function.owner);
  if (!constraint.part_of.empty()) text += R"(, "part_of": )" + json_text(constraint.part_of);
  if (constraint.expression.empty()) {
    if (const auto& limit = function.term_of) {
      text +=
          fmt::format(R"(, "{}": {})", yaml::term_key(limit->is_priced), json_text(limit->name));
    }
    text += R"(, "costs": )";
    append_nested_costs(text, problem, function, {"Infinity", ", "});
  } else {
    text +=
        fmt::format(R"(, "{}": {})", constraint.expression_key, json_text(constraint.expression));
  }
  return text + "}";
}

std::string json_section(std::string_view key, const std::vector<std::string>& entries) {
  return fmt::format(",\n \"{}\": {{\n  {}}}", key, fmt::join(entries, ",\n  "));
}

std::string json_resources(const Listing& listing) {
  if (listing.resources.empty()) return "";
  std::vector<std::string> resources;
  for (const auto& [resource, capacity] : listing.resources) {
    resources.push_back(fmt::format(R"({}: {{"owner": {}, "periods": {}{}{}}})",
                                    json_text(resource->name), json_text(resource->owner),
                                    resource->periods, capacity.empty() ? "" : R"(, "capacity": )",
                                    capacity));
  }
  std::vector<std::string> uses;
  for (const Function* use : listing.uses) {
    uses.push_back(fmt::format(R"({}: {{"owner": {}, "resource": {}, "amount": {}}})",
                               json_text(use->part_of->name), json_text(use->owner.value()),
                               json_text(use->term_of->resource.value().name),
                               json_text(use->part_of->expression)));
  }
  return json_section("resources", resources) + json_section("uses", uses);
}

}  // namespace

std::string write_json(const Problem& problem) {
  const Listing listing = listing_of(problem, SharedParts::restored);
  const DomainList list = list_domains(listing.declared);
  std::vector<std::string> domains;
  for (const Domain* domain : list.domains) {
    domains.push_back(fmt::format(R"("d{}": {{"values": {}}})", domains.size() + 1,
                                  write_list(*domain, json_value)));
  }
  std::vector<std::string> variables;
  for (const Variable& variable : listing.declared.variables) {
    variables.push_back(
        fmt::format(R"({}: {{"domain": "d{}", "agent": {}{}{}}})", json_text(variable.name),
                    list.of_variable[variables.size()] + 1, json_text(variable.agent),
                    variable.is_total ? R"(, "running_total": true)" : "",
                    variable.if_absent
                        ? R"(, "if_absent": )" + json_value((*variable.domain)[*variable.if_absent])
                        : ""));
  }
  std::vector<std::string> constraints;
  for (const Listing::Constraint& constraint : listing.constraints) {
    constraints.push_back(json_constraint(problem, constraint));
  }
  for (const Function* rule : listing.own_cost_rules) {
    constraints.push_back(
        fmt::format(R"({}: {{"owner": {}, "{}": {}}})", json_text(rule->part_of->name),
                    json_text(rule->owner.value()), yaml::own_cost_key(problem.objective),
                    rule->part_of->expression));
  }
  return fmt::format(R"({{"format_version": {}, "name": {}, "objective": "{}", "agents": {})",
                     yaml::kFormatVersion, json_text(problem.name),
                     problem.objective == Objective::minimize ? "min" : "max",
                     write_list(agents_of(problem), json_text)) +
         json_section("domains", domains) + json_section("variables", variables) +
         json_section("constraints", constraints) + json_resources(listing) + "}\n";
}

}  // namespace asymdpop
