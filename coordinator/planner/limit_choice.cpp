#include "coordinator/planner/limit_choice.h"

#include <algorithm>
#include <map>
#include <set>

namespace asymdpop {
namespace {

bool is_joint(const wire::FunctionScope& term, const wire::Declaration& declaration) {
  return term.limit() > 0 && !term.shared() &&
         !declaration.limits(static_cast<int>(term.limit()) - 1).public_name().empty();
}

bool fits_one_table(const Structure::Limit& limit, const Structure& structure) {
  constexpr double kMostCells = 0x1p24;
  std::set<VariableIndex> variables;
  for (const std::vector<VariableIndex>& scope : limit.scopes)
    variables.insert(scope.begin(), scope.end());
  double cells = 1;
  for (const VariableIndex variable : variables)
    cells *= static_cast<double>(structure.variables[variable].domain->size());
  return cells <= kMostCells;
}

double seconds_for(const PlanRequest& request, const std::atomic<bool>& cancelled) {
  try {
    const Plan plan = make_plan(request, cancelled);
    return plan.refusal ? kUnbounded : plan.forecast.seconds;
  } catch (const Error&) {
    return kUnbounded;  // If this form is taken after all, its plan will say why.
  }
}

}  // namespace

bool has_limits(std::span<const Member> members) {
  return std::ranges::any_of(members,
                             [](const Member& one) { return one.declaration.limits_size() > 0; });
}

bool prunes_with_limits(const wire::Settings& settings) {
  return settings.prune() == wire::Settings::ON ||
         (settings.prune() == wire::Settings::AUTO && settings.keeps_limits());
}

wire::Form form_for(const wire::Settings& settings) {
  if (settings.search() > 0) return wire::NO_TOTALS;
  return settings.secure() || prunes_with_limits(settings) ? wire::SECURE_TOTALS : wire::TOTALS;
}

bool must_reform(const wire::Declaration& declaration, const wire::Settings& settings) {
  const wire::Form form = form_for(settings);
  if (form == wire::TOTALS) return declaration.limits_size() > 0;
  return form == wire::SECURE_TOTALS && !settings.keeps_limits() &&
         std::ranges::any_of(declaration.functions(), [&](const wire::FunctionScope& function) {
           return function.limit() > 0 && !is_joint(function, declaration);
         });
}

void check_joint_limits(std::span<const Member> members, const wire::Settings& settings) {
  check_resources(members);
  if (form_for(settings) != wire::TOTALS) return;
  std::map<std::string_view, std::string_view> owners;
  for (const Member& member : members) {
    const std::string& name = member.name;
    const wire::Declaration& declaration = member.declaration;
    for (const wire::FunctionScope& term : declaration.functions()) {
      if (!is_joint(term, declaration)) continue;
      const wire::Limit& limit = declaration.limits(static_cast<int>(term.limit()) - 1);
      const std::string_view first = owners.try_emplace(limit.public_name(), name).first->second;
      if (first == name) continue;
      throw bad_input(
          "{} and {} each have private terms of '{}', which only a secure run can add up "
          "unseen; start the coordinator with --search SECONDS or --secure, or make a secure "
          "cluster file if it has one. With --prune on, the amounts are not kept secret",
          first, name, limit.has_resource() ? limit.resource().name() : limit.public_name());
    }
  }
}

bool limits_are_cheaper(std::span<const Member> with_limits, PlanRequest with_totals,
                        const std::atomic<bool>& cancelled) {
  try {
    const Structure structure = merge_declarations(with_limits);
    const auto fits = [&](const Structure::Limit& limit) {
      return fits_one_table(limit, structure);
    };
    if (!std::ranges::all_of(structure.limits, fits)) return false;
  } catch (const Error&) {
    return false;  // Two may write a shared constraint in different ways, and agree on its table.
  }
  with_totals.most_planning_seconds = 1;
  with_totals.on_progress = {};
  PlanRequest other = with_totals;
  other.members = with_limits;
  return seconds_for(other, cancelled) < seconds_for(with_totals, cancelled);
}

}  // namespace asymdpop
