#include "coordinator/planner/secure_plan.h"

#include <algorithm>
#include <cmath>

#include "common/annealing/forecast.h"
#include "common/base/text.h"
#include "coordinator/planner/committee.h"
#include "coordinator/planner/order_search.h"
#include "coordinator/planner/orders.h"
#include "coordinator/planner/preparation.h"
#include "coordinator/planner/root.h"

namespace asymdpop {
namespace {

constexpr double kHeaderBytes = 30;
constexpr double kBytesPerFunctionStated = 8;
constexpr double kBytesPerVariableStated = 32;
constexpr double kFactsBytes = 250;
constexpr std::string_view kTrySearch =
    "settle for an answer without a proof with --search SECONDS";

// The planner sees no cost, so it takes each function to have a range of about 100.
WordWidth guess_width(const Structure& structure) {
  const double ranges =
      100 * std::pow(10, structure.decimals) * static_cast<double>(structure.functions.size());
  for (const WordWidth width : kWordWidths) {
    if (ranges < static_cast<double>(width.infinity())) return width;
  }
  return kWordWidths.back();
}

// The costs may need wider words than guessed, so this prefers an order that fits the widest it
// can.
std::optional<OrderForecast> roomiest_order(const OrderSearch& search, std::uint64_t random_seed) {
  std::optional<OrderForecast> quickest = search.best(random_seed);
  if (!quickest || quickest->memory > search.memory_budget) return quickest;
  OrderSearch wider = search;
  for (const WordWidth width : {kWordWidths.back(), WordWidth{sizeof(std::uint64_t)}}) {
    if (width.bytes_in_memory() <= search.width.bytes_in_memory() ||
        committee_memory(quickest->circuit, width) <= search.memory_budget) {
      break;
    }
    wider.width = width;
    std::optional<OrderForecast> roomier = wider.best(random_seed);
    if (roomier && roomier->memory <= search.memory_budget) return roomier;
  }
  return quickest;
}

PseudoTree elimination_tree(const OrderForecast& chosen) {
  Graph edges(chosen.order.size());
  for (const Circuit::Step& step : chosen.circuit.steps) {
    if (step.variable == kNowhere || step.scope.empty()) continue;
    const VariableIndex child = chosen.order[step.variable];
    const VariableIndex parent = chosen.order[step.scope.deepest()];
    edges[child].push_back(parent);
    edges[parent].push_back(child);
  }
  return depth_first_tree(edges, chosen.order);
}

// Each agent gives its shares, and gets the parts of its answer.
void count_inputs_and_answers(std::span<const Member> members, Plan& plan) {
  constexpr double kCopiesOnTheirWay = 4;
  Forecast& forecast = plan.forecast;
  for (AgentIndex agent = 0; agent < members.size(); ++agent) {
    const wire::Declaration& declaration = members[agent].declaration;
    const double shares = input_bytes(declaration.functions(),
                                      plan.committee->search ? kCellForSearch : kCellForElimination,
                                      [&](const auto& function) {
                                        double cells = 1;
                                        for (const int index : function.variables())
                                          cells *= declaration.variables(index).domain_size();
                                        return cells;
                                      });
    forecast.agents[agent].peak_table_bytes += kCopiesOnTheirWay * shares;
    for (unsigned place = 0; place < sharing::kMembers; ++place) {
      const AgentIndex member = plan.committee->members[place];
      if (place > 0) forecast.agents[member].peak_table_bytes += shares;
      if (member == agent) continue;
      forecast.messages += place > 0 ? 3 : 2;
      forecast.agents[agent].bytes_sent += kFactsBytes + (place > 0 ? kHeaderBytes + shares : 0) +
                                           kBytesPerFunctionStated * declaration.functions_size() +
                                           kBytesPerVariableStated * declaration.variables_size();
      forecast.agents[member].bytes_sent += kHeaderBytes + 8.0 * declaration.variables_size();
    }
  }
}

// What each member does, in either kind of run.
struct MembersWork {
  sharing::Traffic traffic;
  double memory = 0;
  double cells = 0;
  double seconds = 0;
};

void fill_in_forecast(const MembersWork& work, std::span<const Member> members, Plan& plan) {
  Forecast& forecast = plan.forecast;
  forecast = {.messages = work.traffic.messages, .seconds = work.seconds};
  forecast.agents.resize(members.size());
  plan.committee->rounds = work.traffic.rounds;
  for (unsigned place = 0; place < sharing::kMembers; ++place) {
    forecast.agents[plan.committee->members[place]] = {
        .peak_table_bytes = work.memory,
        .cells_visited = work.cells,
        .bytes_sent =
            work.traffic.bytes[place] + kHeaderBytes * work.traffic.messages / sharing::kMembers};
  }
  count_inputs_and_answers(members, plan);
  for (const Forecast::Agent& agent : forecast.agents) {
    forecast.cells_visited += agent.cells_visited;
    forecast.bytes += agent.bytes_sent;
    forecast.host_table_bytes += agent.peak_table_bytes;
  }
}

void place_variables(PseudoTree tree, Plan& plan) {
  Placement& placement = plan.placement;
  placement.tree = std::move(tree);
  for (const VariableIndex variable : placement.tree.variable) {
    placement.facts.site.push_back(placement.agent.size());
    placement.facts.size.push_back(plan.structure.variables[variable].domain->size());
    placement.agent.push_back(plan.structure.variables[variable].agent);
  }
}

ExposureForecast nothing_exposed(const Structure& structure) {
  ExposureForecast exposure;
  for (const Structure::Function& function : structure.functions) {
    if (function.shared || function.scope.empty()) continue;
    ++(function.scope.size() == 1 ? exposure.unary : exposure.larger).functions;
  }
  return exposure;
}

std::optional<Error> find_refusal(const Plan& plan, const wire::Settings& settings) {
  const Forecast& forecast = plan.forecast;
  const std::string_view remedy =
      plan.committee->search ? "try smaller domains or fewer constraints" : kTrySearch;
  for (AgentIndex agent = 0; agent < forecast.agents.size(); ++agent) {
    const Plan::Memory& memory = plan.memory[agent];
    if (forecast.agents[agent].peak_table_bytes <= static_cast<double>(memory.table_budget)) {
      continue;
    }
    const double needed = plan.peak_memory_bytes(agent);
    return too_large("the shares do not fit in memory: {} needs {}, but its limit is {}; {}{}",
                     plan.structure.agents[agent], format_bytes(needed),
                     format_bytes(static_cast<double>(memory.overhead + memory.table_budget)),
                     remedy,
                     needed > kLargestMachineBytes
                         ? ""
                         : ", or a machine and a --memory-limit that give it that much");
  }
  if (const auto host = static_cast<double>(settings.host_memory());
      host > 0 && forecast.host_table_bytes > host) {
    return too_large(
        "the shares do not fit in memory: all agents together need {}, but may take {} on one "
        "machine; {}, or run the members on machines of their own",
        format_bytes(forecast.host_table_bytes), format_bytes(host), remedy);
  }
  if (settings.timeout() > 0 && forecast.seconds > settings.timeout()) {
    return too_large(
        "this run would take about {}, more than the --timeout of {} s; allow more time, or {}",
        format_duration(forecast.seconds), settings.timeout(), remedy);
  }
  if (forecast.seconds <= std::max(kLongestRunSeconds, settings.search()) || settings.force())
    return std::nullopt;
  return too_large(
      "this run would take about {}: the committee sends {} in {} rounds; {}, or pass --force to "
      "run it anyway",
      format_duration(forecast.seconds), format_bytes(forecast.bytes),
      format_count(plan.committee->rounds), remedy);
}

double least_table_budget(const Plan& plan) {
  double least = kUnbounded;
  for (const AgentIndex member : plan.committee->members) {
    least = std::min(least, static_cast<double>(plan.memory[member].table_budget));
  }
  return least;
}

// To elimination, a limit is one table on all its variables. Returns nothing if one is hopeless.
std::optional<Graph> graph_with_limits(Structure structure) {
  for (const Shape::Limit& limit :
       shape_of(structure, declared_order(Graph(structure.variables.size()))).limits) {
    const Scope scope = limit.scope();
    double cells = 1;
    for (const Rank variable : scope)
      cells *= static_cast<double>(structure.variables[variable].domain->size());
    if (cells > kMostStepCells) return std::nullopt;
    structure.functions.push_back({.scope = {scope.begin(), scope.end()}});
  }
  return constraint_graph(structure);
}

// Returns nothing if it is hopeless.
std::optional<Plan> plan_elimination(Plan plan, const PlanRequest& request, WorkBudget& budget) {
  const wire::Settings& settings = request.settings;
  const std::optional<Graph> graph = graph_with_limits(plan.structure);
  if (!graph) return std::nullopt;
  const OrderSearch search{.structure = plan.structure,
                           .graph = *graph,
                           .width = guess_width(plan.structure),
                           .opens_total = !settings.reveal_own(),
                           .root = find_root(plan.structure.variables, settings.root()),
                           .memory_budget = least_table_budget(plan),
                           .budget = budget};
  plan.cell_bytes = search.width.bytes;
  std::optional<OrderForecast> chosen = settings.tree_by_degree()
                                            ? search.assess(degree_order(*graph))
                                            : roomiest_order(search, settings.random_seed());
  if (!chosen) return std::nullopt;
  // The tree's preorder has the same buckets, and is what the agents are told.
  place_variables(elimination_tree(*chosen), plan);
  const OrderForecast told = search.assess(plan.placement.tree.variable).value();
  fill_in_forecast({told.traffic, told.memory, joint_cells(told.circuit), told.seconds},
                   request.members, plan);
  Forecast& forecast = plan.forecast;
  for (const Circuit::Step& step : told.circuit.steps) {
    forecast.max_table_cells = std::max(forecast.max_table_cells, static_cast<double>(step.cells));
    forecast.max_table_dims =
        std::max(forecast.max_table_dims, told.circuit.dimensions_of(step.scope));
  }
  plan.refusal = find_refusal(plan, settings);
  return plan;
}

// The members fit the search again, to the round trip that they measure.
Plan plan_search(Plan plan, const PlanRequest& request) {
  const wire::Settings& settings = request.settings;
  plan.committee->search_terms.set_seconds(settings.search());
  plan.committee->search_terms.set_random_seed(settings.random_seed());
  plan.committee->search_terms.set_most_population(
      settings.most_population() == 0 ? SearchSize::kMostPopulation : settings.most_population());
  plan.committee->search.emplace();
  plan.cell_bytes = sizeof(std::uint32_t);
  place_variables(depth_first_tree(plan.graph, declared_order(plan.graph)), plan);
  fill_in_forecast({}, request.members, plan);
  double inputs = 0;
  for (const AgentIndex member : plan.committee->members) {
    inputs = std::max(inputs, plan.forecast.agents[member].peak_table_bytes);
  }
  const annealing::SearchForecast search = annealing::fit_search(
      shape_of(plan.structure, plan.placement.tree.variable), plan.committee->search_terms,
      least_table_budget(plan) - inputs, /*latency=*/0);
  plan.committee->search = search.size;
  fill_in_forecast({search.traffic, search.memory, search.cells, search.seconds}, request.members,
                   plan);
  plan.refusal = find_refusal(plan, settings);
  return plan;
}

}  // namespace

Plan make_secure_plan(const PlanRequest& request, const std::atomic<bool>& cancelled) {
  constexpr double kShareOfSearchForOrders = 0.02;
  const wire::Settings& settings = request.settings;
  WorkBudget budget(request.most_planning_seconds, cancelled, request.on_progress);
  Plan blank{.structure = merge_declarations(request.members),
             .strategy = {request.algorithm, settings.kp(), settings.ke()},
             .committee = Plan::Committee{choose_committee(settings, request.members),
                                          settings.reveal_own()}};
  blank.graph = constraint_graph(blank.structure);
  blank.exposure = nothing_exposed(blank.structure);
  budget.spend(effort_to_prepare(request.members));
  for (const Member& member : request.members) {
    blank.memory.push_back(memory_of(member, settings.memory_limit()));
  }

  std::optional<Plan> plan;
  if (settings.search() > 0) {
    WorkBudget for_orders =
        budget.part(std::min(budget.seconds_left(), kShareOfSearchForOrders * settings.search()));
    if (settings.most_population() == 0) plan = plan_elimination(blank, request, for_orders);
    if (!plan || plan->refusal || plan->forecast.seconds > settings.search()) {
      plan = plan_search(std::move(blank), request);
    }
  } else {
    plan = plan_elimination(std::move(blank), request, budget);
  }
  if (!plan) {
    throw too_large(
        "this run would need a table of more than {} cells, which no machine can hold; {}",
        format_count(kMostStepCells), kTrySearch);
  }
  plan->planning_seconds = budget.seconds_spent();
  return std::move(*plan);
}

}  // namespace asymdpop
