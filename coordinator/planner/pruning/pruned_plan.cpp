#include "coordinator/planner/pruning/pruned_plan.h"

#include <algorithm>
#include <utility>

#include "coordinator/planner/limit_choice.h"
#include "coordinator/planner/orders.h"
#include "coordinator/planner/preparation.h"
#include "coordinator/planner/pruning/contexts.h"
#include "coordinator/planner/pruning/search_order.h"
#include "coordinator/planner/root.h"

namespace asymdpop {
namespace {

// With `--prune auto`, full tables that take longer than this are not made.
constexpr double kMostSecondsUnpruned = 1;
constexpr std::uint64_t kAmpleMemory = 256 << 20;

Order choose_order(const Plan& plan, const PlanRequest& request, std::span<const double> failures,
                   WorkBudget& budget) {
  // Each restart has more failures, and so breaks ties in another way.
  Random random(request.settings.random_seed() +
                std::ranges::count_if(failures, [](double weight) { return weight > 0; }));
  if (request.settings.tree_by_degree()) {
    return spread_over_sites(plan.structure, degree_order(plan.graph));
  }
  if (!failures.empty()) {
    Order order = spread_over_sites(plan.structure, most_tied_first(plan.graph, failures, random));
    if (contexts_of(plan.graph, order)) return order;
  }
  return order_for_search(plan.structure, plan.graph, random, budget);
}

// A node meets the variables of the functions that pass it, and of its buckets and their children.
std::vector<NodeTraffic> traffic_of(const Placement& placement, const BucketTree& buckets) {
  const PseudoTree& tree = placement.tree;
  const std::vector<Rank>& sites = placement.facts.site;
  std::vector<NodeTraffic> traffic(tree.size());
  for (const Placement::Function& function : placement.functions) {
    const Rank last = placement.facts.deepest_site(function.scope, tree.root[function.holder]);
    for (Rank node = function.holder; node != tree.parent[last]; node = tree.parent[node]) {
      for (const Rank variable : function.scope) traffic[node].variables.insert(variable);
    }
  }
  for (Rank variable = 0; variable < tree.size(); ++variable) {
    const std::vector<Rank>& context = buckets.buckets[variable].context;
    NodeTraffic& at_site = traffic[sites[variable]];
    at_site.variables.insert(variable);
    for (const Rank above : context) at_site.variables.insert(above);
    if (context.empty()) continue;
    NodeTraffic& at_parent = traffic[sites[context.back()]];
    at_parent.variables.insert(variable);
    at_parent.partners.insert(sites[variable]);
    at_site.partners.insert(sites[context.back()]);
  }
  return traffic;
}

}  // namespace

Plan make_pruned_plan(const PlanRequest& request, const std::atomic<bool>& cancelled,
                      std::span<const double> failures) {
  const wire::Settings& settings = request.settings;
  Plan plan{.structure = prepare_structure(request, *request.algorithm.pruned),
            .strategy = {*request.algorithm.pruned}};
  plan.graph = constraint_graph(plan.structure);
  plan.cell_bytes = std::max(request.cell_bytes, guess_cell_bytes(plan.structure.decimals));
  for (const Member& member : request.members) {
    plan.memory.push_back(memory_of(member, settings.memory_limit()));
  }
  WorkBudget budget(request.most_planning_seconds, cancelled, request.on_progress);
  Order order = choose_order(plan, request, failures, budget);
  const std::optional<VariableIndex> root = find_root(plan.structure.variables, settings.root());
  put_first(root, order);

  line_up_terms(plan.structure, order, plan.graph);
  const Graph constraints = plan.graph;
  plan.placement = place(plan.structure, tree_for_search(plan.structure, order, root, plan.graph),
                         plan.algorithm(), {});
  plan.buckets = make_bucket_tree(constraints, order, plan.placement);
  // A site with more buckets has less memory for each.
  if (std::ranges::min(plan.memory, {}, &Plan::Memory::table_budget).table_budget >= kAmpleMemory) {
    join_short_stretches(*plan.buckets, plan.placement.facts);
  }
  for (const Rank site : plan.placement.facts.site) {
    ++plan.memory[plan.placement.agent[site]].buckets;
  }
  plan.traffic = traffic_of(plan.placement, *plan.buckets);
  plan.forecast.agents.resize(request.members.size());
  plan.exposure = ExposureModel(plan.structure, FunctionPath::in_place).foresee(plan.placement);
  plan.planning_seconds = budget.seconds_spent();
  return plan;
}

Plan plan_run(const PlanRequest& request, const std::atomic<bool>& cancelled) {
  const wire::Settings::Prune prune = request.settings.prune();
  // All that had anything to decide may be absent.
  const bool is_empty = std::ranges::all_of(request.members, [](const Member& one) {
    return one.declaration.variables().empty() && one.declaration.functions().empty();
  });
  if (prune == wire::Settings::OFF || request.algorithm.pruned == nullptr || is_empty) {
    return make_plan(request, cancelled);
  }
  if (prune == wire::Settings::AUTO && !has_limits(request.members)) {
    std::optional<Plan> quick = make_plan_within(kMostSecondsUnpruned, request, cancelled);
    if (quick) return std::move(*quick);
  }
  return make_pruned_plan(request, cancelled);
}

}  // namespace asymdpop
