#include "coordinator/planner/plan.h"

#include <algorithm>

#include "common/base/text.h"
#include "common/tree/memory.h"
#include "common/tree/schedule.h"
#include "coordinator/planner/cut_variables.h"
#include "coordinator/planner/orders.h"
#include "coordinator/planner/tree_search.h"

namespace asymdpop {
namespace {

constexpr double kLongestRunSeconds = 3600;
// Part of a table budget stays free for the kernel's buffers.
constexpr double kMostBufferBytes = 2 << 20;
constexpr double kMostBufferShare = 0.5;
constexpr std::uint64_t kLeastTableBudget = 64 << 10;

void check_search_can_run(const Structure& structure, std::string_view algorithm) {
  for (const Structure::Function& function : structure.functions) {
    if (!function.helper && function.scope.size() <= 2) continue;
    throw bad_input(
        "{} needs functions of one or two variables, one of them the owner's, but {} has a "
        "function {}; use --algorithm asymdpop",
        algorithm, structure.agents[function.declarers.front().agent],
        function.helper ? "on none of its own variables"
                        : "of " + plural(function.scope.size(), "variable"));
  }
}

Structure prepare_structure(const PlanRequest& request) {
  const AlgorithmTraits& algorithm = request.algorithm;
  Structure structure = merge_declarations(request.members);
  if (algorithm.reformulate != nullptr) algorithm.reformulate(structure);
  if (request.settings.sealed()) attach_unary_functions(structure);
  add_helpers(structure);
  if (algorithm.propagation == Propagation::search) check_search_can_run(structure, algorithm.name);
  return structure;
}

std::optional<VariableIndex> find_root(const Structure& structure, const std::string& name) {
  if (name.empty()) return std::nullopt;
  const auto found = std::ranges::find(structure.variables, name, &Structure::Variable::name);
  if (found != structure.variables.end()) return found - structure.variables.begin();
  std::vector<std::string> names;
  for (const Structure::Variable& variable : structure.variables) {
    if (!variable.hidden) names.push_back(variable.name);
  }
  check_root(name, names);
  return std::nullopt;
}

Plan::Memory memory_of(const Member& member, std::uint64_t common_limit) {
  const std::uint64_t limit =
      common_limit == 0 ? member.memory_limit : std::min(member.memory_limit, common_limit);
  const std::uint64_t overhead = process_overhead(member.declaration);
  if (limit >= overhead + kLeastTableBudget) return {overhead, limit - overhead};
  throw too_large("{} needs {} before any table, but its limit is {}; try --memory-limit {}M",
                  member.name, format_bytes(static_cast<double>(overhead)),
                  format_bytes(static_cast<double>(limit)), (overhead >> 20) + 8);
}

double without_buffers(double budget) {
  return budget - std::min(kMostBufferBytes, kMostBufferShare * budget);
}

std::string what_would_help(const wire::Settings& settings, const Strategy& strategy) {
  std::vector<std::string> remedies;
  if (strategy.algorithm.propagation == Propagation::single_table) {
    remedies.emplace_back("--algorithm asymdpop");
  } else {
    if (strategy.kp > 2 && !strategy.sealed) remedies.emplace_back("--kp 2");
    if (strategy.ke > 1) remedies.emplace_back("--ke 1");
  }
  if (settings.tree_by_degree()) remedies.emplace_back("--tree planned");
  return remedies.empty() ? "smaller domains or fewer constraints" : list_names(remedies);
}

std::optional<Error> find_refusal(const Candidate& chosen, const Plan& plan,
                                  const wire::Settings& settings) {
  const Forecast& forecast = chosen.forecast;
  const std::string remedies = what_would_help(settings, plan.strategy);
  const double most_bytes =
      std::ranges::max(forecast.agents, {}, &Forecast::Agent::peak_table_bytes).peak_table_bytes;
  if (forecast.seconds > kLongestRunSeconds && !settings.force()) {
    const bool is_short_of_memory = chosen.excess > 1 || !chosen.cuts.empty();
    return too_large(
        "this run would take {} {}: it visits {} cells, and one agent's tables take {}; try {}{}, "
        "or pass --force to run it anyway",
        chosen.excess > 1 ? "more than" : "about", format_duration(forecast.seconds),
        format_count(forecast.cells_visited), format_bytes(most_bytes), remedies,
        is_short_of_memory ? ", or more memory and a higher --memory-limit" : "");
  }
  if (chosen.excess <= 1) return std::nullopt;
  return too_large(
      "the tables do not fit in memory: one agent needs {} for them, and all together {}; try a "
      "higher --memory-limit, or {}",
      format_bytes(most_bytes), format_bytes(forecast.host_table_bytes), remedies);
}

std::optional<Candidate> choose(TreeScorer& scorer, const wire::Settings& settings,
                                bool needs_to_fit) {
  std::optional<Candidate> chosen = settings.tree_by_degree()
                                        ? scorer.assess(degree_order(scorer.graph), {}, kUnbounded)
                                        : search_tree(scorer, settings.seed());
  if (!chosen || !needs_to_fit || chosen->excess <= 1) return chosen;
  const double most_seconds = settings.force() ? kUnbounded : kLongestRunSeconds;
  chosen = condition_to_fit(scorer, std::move(*chosen), most_seconds);
  if (chosen->excess > 1 || settings.tree_by_degree()) return chosen;
  return anneal(scorer, std::move(*chosen), settings.seed());
}

std::uint32_t guess_cell_bytes(int decimals) {
  if (decimals == 0) return 2;
  return decimals <= 4 ? 4 : 8;
}

}  // namespace

std::size_t Plan::exposed_functions() const {
  return std::ranges::count_if(exposed_to, [](const auto& agents) { return !agents.empty(); });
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

void check_settings(const wire::Settings& settings, const AlgorithmTraits& algorithm) {
  if (settings.sealed() && algorithm.propagation != Propagation::table_sets) {
    throw bad_input("--sealed does not work with --algorithm {}; leave one of them out",
                    algorithm.name);
  }
}

void check_root(const std::string& root, const std::vector<std::string>& variables) {
  if (root.empty() || std::ranges::find(variables, root) != variables.end()) return;
  throw bad_input("--root names '{}', which is not a variable; choose from {}", root,
                  list_names(variables));
}

Plan make_plan(const PlanRequest& request, const std::atomic<bool>& cancelled) {
  const wire::Settings& settings = request.settings;
  check_settings(settings, request.algorithm);
  Plan plan{.structure = prepare_structure(request),
            .strategy = {request.algorithm, settings.kp(), settings.ke(), settings.sealed()}};
  plan.graph = constraint_graph(plan.structure);
  plan.cell_bytes = std::max(request.cell_bytes, guess_cell_bytes(plan.structure.decimals));
  const ExposureModel exposure(plan.structure, settings.sealed());
  // A tree that is good for inference is good for search.
  const Strategy modelled = plan.is_search() ? Strategy{.kp = 2} : plan.strategy;
  TreeScorer scorer{.structure = plan.structure,
                    .graph = plan.graph,
                    .exposure = exposure,
                    .request = {request.members.size(), modelled, plan.cell_bytes},
                    .root = find_root(plan.structure, settings.root()),
                    .host_table_budget = settings.host_memory() == 0
                                             ? kUnbounded
                                             : static_cast<double>(settings.host_memory()),
                    .cancelled = cancelled};
  for (const Member& member : request.members) {
    plan.memory.push_back(memory_of(member, settings.memory_limit()));
    scorer.table_budgets.push_back(
        without_buffers(static_cast<double>(plan.memory.back().table_budget)));
  }

  const std::optional<Candidate> chosen = choose(scorer, settings, !plan.is_search());
  if (!chosen) {
    throw too_large("this run would visit more than {} cells, which no machine can; try {}",
                    format_count(kHopelessCells), what_would_help(settings, plan.strategy));
  }
  plan.placement =
      place(plan.structure, depth_first_tree(plan.graph, chosen->order), modelled, chosen->cuts);
  scorer.request.most_seconds = kUnbounded;
  plan.forecast = forecast(plan.placement, scorer.request, scorer.effort, &plan.traffic).value();
  if (plan.foresees_exposure()) {
    plan.exposed_to = exposure.exposed_to(plan.placement);
    plan.exposable_functions = exposure.function_count();
  }
  if (!plan.is_search()) plan.refusal = find_refusal(*chosen, plan, settings);
  return plan;
}

}  // namespace asymdpop
