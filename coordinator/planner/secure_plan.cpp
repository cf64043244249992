#include "coordinator/planner/secure_plan.h"

#include <algorithm>
#include <cmath>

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
    const double shares = input_bytes(declaration.functions(), [&](const auto& function) {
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

void fill_in_forecast(const OrderForecast& chosen, std::span<const Member> members, Plan& plan) {
  Forecast& forecast = plan.forecast;
  forecast = {.messages = chosen.traffic.messages, .seconds = chosen.seconds};
  forecast.agents.resize(members.size());
  plan.committee->rounds = chosen.traffic.rounds;
  for (unsigned place = 0; place < sharing::kMembers; ++place) {
    forecast.agents[plan.committee->members[place]] = {
        .peak_table_bytes = chosen.memory,
        .cells_visited = joint_cells(chosen.circuit),
        .bytes_sent = chosen.traffic.bytes[place] +
                      kHeaderBytes * chosen.traffic.messages / sharing::kMembers};
  }
  count_inputs_and_answers(members, plan);
  for (const Forecast::Agent& agent : forecast.agents) {
    forecast.cells_visited += agent.cells_visited;
    forecast.bytes += agent.bytes_sent;
    forecast.host_table_bytes += agent.peak_table_bytes;
  }
  for (const Circuit::Step& step : chosen.circuit.steps) {
    forecast.max_table_cells = std::max(forecast.max_table_cells, static_cast<double>(step.cells));
    forecast.max_table_dims =
        std::max(forecast.max_table_dims, chosen.circuit.dimensions_of(step.scope));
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
  constexpr std::string_view kRemedy = "try smaller domains or fewer constraints";
  for (AgentIndex agent = 0; agent < forecast.agents.size(); ++agent) {
    const Plan::Memory& memory = plan.memory[agent];
    if (forecast.agents[agent].peak_table_bytes <= static_cast<double>(memory.table_budget)) {
      continue;
    }
    const double needed = plan.peak_memory_bytes(agent);
    return too_large("the shares do not fit in memory: {} needs {}, but its limit is {}; {}{}",
                     plan.structure.agents[agent], format_bytes(needed),
                     format_bytes(static_cast<double>(memory.overhead + memory.table_budget)),
                     kRemedy,
                     needed > kLargestMachineBytes
                         ? ""
                         : ", or a machine and a --memory-limit that give it that much");
  }
  if (const auto host = static_cast<double>(settings.host_memory());
      host > 0 && forecast.host_table_bytes > host) {
    return too_large(
        "the shares do not fit in memory: all agents together need {}, but may take {} on one "
        "machine; {}, or run the members on machines of their own",
        format_bytes(forecast.host_table_bytes), format_bytes(host), kRemedy);
  }
  if (forecast.seconds <= kLongestRunSeconds || settings.force()) return std::nullopt;
  return too_large(
      "this run would take about {}: the committee sends {} in {} rounds; {}, or pass --force to "
      "run it anyway",
      format_duration(forecast.seconds), format_bytes(forecast.bytes),
      format_count(plan.committee->rounds), kRemedy);
}

}  // namespace

Plan make_secure_plan(const PlanRequest& request, const std::atomic<bool>& cancelled) {
  const wire::Settings& settings = request.settings;
  WorkBudget budget(request.most_planning_seconds, cancelled, request.on_progress);
  Plan plan{.structure = merge_declarations(request.members),
            .strategy = {request.algorithm, settings.kp(), settings.ke()},
            .committee = Plan::Committee{choose_committee(settings, request.members),
                                         settings.reveal_own()}};
  plan.graph = constraint_graph(plan.structure);
  plan.exposure = nothing_exposed(plan.structure);
  budget.spend(effort_to_prepare(request.members));
  for (const Member& member : request.members) {
    plan.memory.push_back(memory_of(member, settings.memory_limit()));
  }

  OrderSearch search{.structure = plan.structure,
                     .graph = plan.graph,
                     .width = guess_width(plan.structure),
                     .opens_total = !settings.reveal_own(),
                     .root = find_root(plan.structure.variables, settings.root()),
                     .memory_budget = kUnbounded,
                     .budget = budget};
  for (const AgentIndex member : plan.committee->members) {
    search.memory_budget =
        std::min(search.memory_budget, static_cast<double>(plan.memory[member].table_budget));
  }
  plan.cell_bytes = search.width.bytes;
  const std::optional<OrderForecast> chosen = settings.tree_by_degree()
                                                  ? search.assess(degree_order(plan.graph))
                                                  : roomiest_order(search, settings.random_seed());
  if (!chosen) {
    throw too_large(
        "this run would need a table of more than {} cells, which no machine can hold; try smaller "
        "domains or fewer constraints",
        format_count(kMostStepCells));
  }
  // The tree's preorder has the same buckets, and is what the agents are told.
  place_variables(elimination_tree(*chosen), plan);
  fill_in_forecast(search.assess(plan.placement.tree.variable).value(), request.members, plan);
  plan.refusal = find_refusal(plan, settings);
  plan.planning_seconds = budget.seconds_spent();
  return plan;
}

}  // namespace asymdpop
