#include "cluster/planning/whole_problem.h"

#include <algorithm>
#include <atomic>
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

}  // namespace

std::vector<Member> members_of(const Problem& problem, std::uint64_t memory_limit) {
  std::vector<Member> members;
  for (const Share& share : split_into_shares(problem)) {
    members.push_back({share.agent, declare(share.problem), memory_limit});
  }
  return members;
}

Problem in_form_for(Problem problem, wire::Settings& settings) {
  const wire::Form form = form_for(settings);
  const bool has_form = settings.keeps_limits();
  settings.set_keeps_limits(true);
  if (form == wire::NO_TOTALS) return expression::for_search(std::move(problem));
  if (form == wire::TOTALS) return expression::with_running_totals(std::move(problem));
  if (has_form || terms_by_limit(problem).empty()) return problem;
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
  return plan_with(make_plan, problem, settings, std::move(on_progress));
}

std::optional<Plan> plan_pruning(const Problem& problem, const wire::Settings& settings,
                                 OnProgress on_progress) {
  if (settings.prune() == wire::Settings::OFF) return std::nullopt;
  Plan plan = plan_with(plan_run, problem, settings, std::move(on_progress));
  return plan.buckets ? std::optional(std::move(plan)) : std::nullopt;
}

}  // namespace asymdpop
