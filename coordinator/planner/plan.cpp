#include "coordinator/planner/plan.h"

#include <algorithm>

#include "coordinator/planner/cut_variables.h"
#include "coordinator/planner/draft.h"
#include "coordinator/planner/orders.h"
#include "coordinator/planner/preparation.h"
#include "coordinator/planner/refusal.h"
#include "coordinator/planner/root.h"
#include "coordinator/planner/secure_plan.h"
#include "coordinator/planner/tree_search.h"

namespace asymdpop {
namespace {

// Part of a table budget stays free for the kernel's buffers.
constexpr double kMostBufferBytes = 2 << 20;
constexpr double kMostBufferShare = 0.5;

double without_buffers(double budget) {
  return budget - std::min(kMostBufferBytes, kMostBufferShare * budget);
}

std::optional<Candidate> choose(TreeScorer& scorer, const wire::Settings& settings) {
  std::optional<Candidate> chosen =
      settings.tree_by_degree()
          ? scorer.assess(scorer.tree_of(degree_order(scorer.graph)), {}, kUnbounded)
          : search_tree(scorer, settings.random_seed());
  if (!chosen || chosen->excess <= 1) return chosen;
  const double most_seconds =
      std::min(scorer.most_useful_seconds, settings.force() ? kUnbounded : kLongestRunSeconds);
  chosen = condition_to_fit(scorer, std::move(*chosen), most_seconds);
  if (chosen->excess <= 1 && !settings.tree_by_degree()) {
    chosen = anneal(scorer, std::move(*chosen), settings.random_seed());
  }
  const std::optional<Candidate>& fitting = scorer.best_that_fits;
  return fitting && fitting->forecast.seconds <= most_seconds ? fitting : chosen;
}

// A tree that is good for inference is good for search. But a search builds none of inference's
// tables, so they need not fit, and any tree will do where they are hopeless.
PseudoTree choose_by_stand_in(TreeScorer& scorer, const wire::Settings& settings) {
  std::ranges::fill(scorer.table_budgets, kUnbounded);
  scorer.host_table_budget = kUnbounded;
  const std::optional<Candidate> chosen = choose(scorer, settings);
  return scorer.tree_of(chosen ? chosen->order : degree_order(scorer.graph));
}

Draft::Obstacle obstacle_to(const Candidate& chosen, const wire::Settings& settings) {
  if (chosen.forecast.seconds > kLongestRunSeconds && !settings.force()) {
    return Draft::Obstacle::time;
  }
  return chosen.excess > 1 ? Draft::Obstacle::memory : Draft::Obstacle::none;
}

}  // namespace

std::vector<std::string> Plan::committee_names() const {
  std::vector<std::string> names;
  names.reserve(committee->members.size());
  for (const AgentIndex member : committee->members) names.push_back(structure.agents[member]);
  return names;
}

std::size_t Plan::running_totals() const {
  return std::ranges::count_if(structure.variables, &Structure::Variable::is_total);
}

double Plan::peak_memory_bytes(AgentIndex agent) const {
  return static_cast<double>(memory[agent].overhead) + forecast.agents[agent].peak_table_bytes;
}

double Plan::peak_memory_bytes() const {
  double most = 0;
  for (AgentIndex agent = 0; agent < memory.size(); ++agent) {
    most = std::max(most, peak_memory_bytes(agent));
  }
  return most;
}

namespace {

constexpr double kShareForAdvice = 0.1;

Draft make_draft_within(double seconds, const PlanRequest& request, WorkBudget& budget) {
  const wire::Settings& settings = request.settings;
  Plan plan{.structure = prepare_structure(request, request.algorithm),
            .strategy = {request.algorithm, settings.kp(), settings.ke()}};
  plan.graph = constraint_graph(plan.structure);
  budget.spend(effort_to_prepare(request.members), /*nominal_effort=*/0);
  plan.cell_bytes = std::max(request.cell_bytes, guess_cell_bytes(plan.structure.decimals));
  const ExposureModel exposure(plan.structure, request.algorithm.function_path);
  const bool has_forecast = request.algorithm.has_forecast;
  const Strategy modelled = has_forecast ? plan.strategy : Strategy{*request.algorithm.stand_in, 2};
  TreeScorer scorer{.structure = plan.structure,
                    .graph = plan.graph,
                    .exposure = exposure,
                    .request = {request.members.size(), modelled, plan.cell_bytes},
                    .root = find_root(plan.structure.variables, settings.root()),
                    .host_table_budget = settings.host_memory() == 0
                                             ? kUnbounded
                                             : static_cast<double>(settings.host_memory()),
                    .budget = budget,
                    .most_useful_seconds = seconds};
  for (const Member& member : request.members) {
    plan.memory.push_back(memory_of(member, settings.memory_limit()));
    scorer.table_budgets.push_back(
        without_buffers(static_cast<double>(plan.memory.back().table_budget)));
  }

  if (!has_forecast) {
    plan.placement =
        place(plan.structure, choose_by_stand_in(scorer, settings), request.algorithm, {});
    plan.forecast.agents.resize(request.members.size());
    plan.traffic.resize(plan.placement.tree.size());
    return {std::move(plan)};
  }
  const std::optional<Candidate> chosen = choose(scorer, settings);
  if (!chosen) {
    return {.obstacle = scorer.has_dropped_a_forecast ? Draft::Obstacle::planning_work
                                                      : Draft::Obstacle::hopeless};
  }
  if (chosen->forecast.seconds > seconds) return {.obstacle = Draft::Obstacle::time};
  plan.placement =
      place(plan.structure, scorer.tree_of(chosen->order), request.algorithm, chosen->cuts);
  scorer.request.most_seconds = kUnbounded;
  // The scorer has kept back enough for this.
  WorkBudget reserved = budget.part(kUnbounded);
  plan.forecast = forecast(plan.placement, scorer.request, reserved, &plan.traffic).value();
  if (request.algorithm.has_foreseeable_exposure) plan.exposure = exposure.foresee(plan.placement);
  return {std::move(plan), obstacle_to(*chosen, settings), chosen->excess <= 1};
}

Draft make_draft(const PlanRequest& request, WorkBudget& budget) {
  return make_draft_within(kUnbounded, request, budget);
}

}  // namespace

Plan make_plan(const PlanRequest& request, const std::atomic<bool>& cancelled) {
  if (request.algorithm.privacy == Privacy::secure) return make_secure_plan(request, cancelled);
  constexpr double kGrowthIfForced = 10;
  for (double seconds = request.most_planning_seconds;; seconds *= kGrowthIfForced) {
    WorkBudget budget(seconds, cancelled, request.on_progress);
    WorkBudget for_draft = budget.part((1 - kShareForAdvice) * seconds);
    Draft draft = make_draft(request, for_draft);
    if (draft.obstacle == Draft::Obstacle::planning_work && request.settings.force() &&
        !cancelled) {
      continue;
    }
    if (draft.obstacle != Draft::Obstacle::none) {
      draft.plan.refusal = explain_refusal(request, draft, make_draft, budget);
      if (!draft.has_tree()) throw Error(*draft.plan.refusal);
    }
    draft.plan.planning_seconds = budget.seconds_spent();
    return std::move(draft.plan);
  }
}

std::optional<Plan> make_plan_within(double seconds, const PlanRequest& request,
                                     const std::atomic<bool>& cancelled) {
  WorkBudget budget(request.most_planning_seconds, cancelled, request.on_progress);
  WorkBudget for_draft = budget.part((1 - kShareForAdvice) * request.most_planning_seconds);
  Draft draft = make_draft_within(seconds, request, for_draft);
  if (draft.obstacle != Draft::Obstacle::none) return std::nullopt;
  draft.plan.planning_seconds = budget.seconds_spent();
  return std::move(draft.plan);
}

}  // namespace asymdpop
