#include "cluster/planning/whole_problem.h"

#include <algorithm>
#include <atomic>
#include <set>
#include <utility>

#include "agent/registry/registry.h"
#include "cluster/planning/machine_memory.h"
#include "cluster/planning/neutral_agents.h"
#include "common/expression/limits/forms.h"
#include "common/problem/declaration.h"
#include "common/problem/share.h"
#include "coordinator/planner/limit_choice.h"
#include "coordinator/planner/pruning/pruned_plan.h"

namespace asymdpop {
namespace {

Plan plan_with(decltype(&make_plan) planner, const Problem& problem, wire::Settings settings,
               OnProgress on_progress) {
  const std::uint64_t memory_limit = memory_limit_or_default(settings.memory_limit());
  const AlgorithmTraits algorithm = find_algorithm(settings).traits;
  settings.set_host_memory(std::max(memory_limit, memory_left_for_tables(1)));
  const std::vector<Member> members =
      members_of(in_form_for(with_neutral_agents(problem, settings), settings), memory_limit);
  const std::atomic<bool> never_cancelled = false;
  return planner({.members = members,
                  .settings = settings,
                  .algorithm = algorithm,
                  .on_progress = std::move(on_progress)},
                 never_cancelled);
}

// A limit's total has about a value for each term, and the totals of limits that meet multiply.
bool has_too_many_totals(const Problem& problem) {
  constexpr double kMostJointValues = 1e12;
  std::vector<double> joint_values(problem.variables.size(), 1);
  for (const std::vector<std::size_t>& terms : terms_by_limit(problem)) {
    std::set<std::size_t> variables;
    for (const std::size_t term : terms) {
      variables.insert(problem.functions[term].scope.begin(), problem.functions[term].scope.end());
    }
    for (const std::size_t variable : variables) {
      joint_values[variable] *= static_cast<double>(terms.size());
    }
  }
  return std::ranges::any_of(joint_values, [](double values) { return values > kMostJointValues; });
}

// Running totals are better only where they let full tables finish the problem soon.
Problem in_form_for_pruning(Problem problem, const wire::Settings& settings) {
  constexpr double kMostSecondsWithTotals = 10;
  if (settings.prune() == wire::Settings::AUTO && !has_too_many_totals(problem)) {
    try {
      Problem chained = expression::with_running_totals(problem);
      const std::vector<Member> members =
          members_of(chained, memory_limit_or_default(settings.memory_limit()));
      const std::atomic<bool> never_cancelled = false;
      if (make_plan_within(kMostSecondsWithTotals,
                           {members, settings, find_algorithm(settings).traits}, never_cancelled)) {
        return chained;
      }
    } catch (const Error& error) {
      if (error.status() != Status::too_large) throw;
    }
  }
  return has_totals(problem) ? expression::for_secure_elimination(std::move(problem)) : problem;
}

}  // namespace

std::vector<Member> members_of(const Problem& problem, std::uint64_t memory_limit) {
  std::vector<Member> members;
  for (const Share& share : split_into_shares(problem)) {
    members.push_back({share.agent, declare(share.problem), memory_limit});
  }
  return members;
}

Problem in_form_for(Problem problem, wire::Settings& settings) {
  const bool has_form = settings.keeps_limits();
  settings.set_keeps_limits(true);
  const wire::Form form = form_for(settings);
  if (form == wire::NO_TOTALS) return expression::for_search(std::move(problem));
  if (form == wire::TOTALS) return expression::with_running_totals(std::move(problem));
  if (has_form || terms_by_limit(problem).empty()) return problem;
  if (!settings.secure()) return in_form_for_pruning(std::move(problem), settings);
  Problem chained = expression::for_secure_elimination(problem);
  if (has_totals(problem)) return chained;
  const std::uint64_t memory_limit = memory_limit_or_default(settings.memory_limit());
  const std::vector<Member> with_totals = members_of(chained, memory_limit);
  const std::atomic<bool> never_cancelled = false;
  return limits_are_cheaper(members_of(problem, memory_limit),
                            {with_totals, settings, find_algorithm(settings).traits},
                            never_cancelled)
             ? problem
             : chained;
}

Plan plan_problem(const Problem& problem, const wire::Settings& settings, OnProgress on_progress) {
  wire::Settings unpruned = settings;
  unpruned.set_prune(wire::Settings::OFF);
  return plan_with(make_plan, problem, unpruned, std::move(on_progress));
}

std::optional<Plan> plan_pruning(const Problem& problem, const wire::Settings& settings,
                                 OnProgress on_progress) {
  if (settings.prune() == wire::Settings::OFF) return std::nullopt;
  Plan plan = plan_with(plan_run, problem, settings, std::move(on_progress));
  return plan.buckets ? std::optional(std::move(plan)) : std::nullopt;
}

}  // namespace asymdpop
