#include "common/problem/declaration.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <utility>

namespace asymdpop {
namespace {

using StatusPair = std::pair<Status, wire::Status>;
constexpr std::array<StatusPair, 9> kStatuses{{{Status::optimal, wire::OPTIMAL},
                                               {Status::within_gap, wire::WITHIN_GAP},
                                               {Status::found, wire::FOUND},
                                               {Status::not_found, wire::NOT_FOUND},
                                               {Status::infeasible, wire::INFEASIBLE},
                                               {Status::bad_input, wire::BAD_INPUT},
                                               {Status::too_large, wire::TOO_LARGE},
                                               {Status::timeout, wire::TIMEOUT},
                                               {Status::failed, wire::FAILED}}};

}  // namespace

wire::Value to_wire(const Value& value) {
  wire::Value encoded;
  if (const auto* boolean = std::get_if<bool>(&value)) encoded.set_boolean(*boolean);
  if (const auto* integer = std::get_if<std::int64_t>(&value)) encoded.set_integer(*integer);
  if (const auto* real = std::get_if<double>(&value)) encoded.set_real(*real);
  if (const auto* text = std::get_if<std::string>(&value)) encoded.set_text(*text);
  return encoded;
}

Value from_wire(const wire::Value& value) {
  if (value.has_boolean()) return value.boolean();
  if (value.has_integer()) return std::int64_t{value.integer()};
  if (value.has_text()) return value.text();
  expect(value.has_real() && !std::isnan(value.real()), "a value is missing or not a number");
  return value.real();
}

wire::Variable to_wire(const std::string& name, const std::string& agent, const Domain& domain) {
  wire::Variable variable;
  variable.set_name(name);
  variable.set_agent(agent);
  for (const Value& value : domain) *variable.add_domain() = to_wire(value);
  return variable;
}

Domain domain_of(const wire::Variable& variable) {
  Domain domain;
  for (const wire::Value& value : variable.domain()) domain.push_back(from_wire(value));
  Domain sorted = domain;
  std::ranges::sort(sorted);
  expect(!sorted.empty() && std::ranges::adjacent_find(sorted) == sorted.end(),
         "a domain is empty or has a value twice");
  return domain;
}

wire::Status to_wire(Status status) {
  return std::ranges::find(kStatuses, status, &StatusPair::first)->second;
}

Status from_wire(wire::Status status) {
  const auto* known = std::ranges::find(kStatuses, status, &StatusPair::second);
  return known == kStatuses.end() ? Status::failed : known->first;
}

wire::Declaration declare(const Problem& share) {
  wire::Declaration declaration;
  declaration.set_maximize(share.objective == Objective::maximize);
  declaration.set_decimals(decimals_of(share));
  for (const Variable& variable : share.variables) {
    wire::Variable& declared = *declaration.add_variables();
    declared = to_wire(variable.name, variable.agent, *variable.domain);
    declared.set_running_total(variable.is_total);
  }
  std::map<std::string_view, int> limit_numbers;
  for (const Function& function : share.functions) {
    wire::FunctionScope& scope = *declaration.add_functions();
    if (const auto& limit = function.term_of) {
      int& number = limit_numbers.try_emplace(limit->name, limit_numbers.size() + 1).first->second;
      if (number > declaration.limits_size()) declaration.add_limits();
      scope.set_limit(number);
      wire::Limit& declared = *declaration.mutable_limits(number - 1);
      declared.set_priced(limit->is_priced);
      if (limit->is_joint || !function.owner) declared.set_public_name(limit->name);
      if (const auto& resource = limit->resource) {
        declared.mutable_resource()->set_name(resource->name);
        declared.mutable_resource()->set_owner(resource->owner);
        declared.mutable_resource()->set_periods(resource->periods);
      }
      if (limit->is_joint) {
        declared.set_decimals(std::max<int>(declared.decimals(), function.costs->decimals));
      }
    }
    scope.set_shared(!function.owner);
    if (!function.owner) scope.set_shared_name(function.name);
    for (const std::size_t variable : function.scope) scope.add_variables(variable);
  }
  return declaration;
}

}  // namespace asymdpop
