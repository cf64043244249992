#include "coordinator/core/outcome.h"

#include <algorithm>

#include "common/problem/declaration.h"

namespace asymdpop {

void check_report(const Plan& plan, AgentIndex agent, const wire::Report& report,
                  bool has_hidden_values) {
  const Placement& placement = plan.placement;
  expect(is_finite(report.optimum()), "its report is incomplete or out of range");
  auto decision = report.decisions().begin();
  for (Rank rank = 0; rank < placement.tree.size(); ++rank) {
    if (placement.agent[rank] != agent) continue;
    const Structure::Variable& variable = plan.structure.variables[placement.tree.variable[rank]];
    if (variable.hidden && !has_hidden_values) continue;
    expect(decision != report.decisions().end(), "its report is incomplete or out of range");
    expect(decision->rank() == rank && decision->value() < variable.domain->size(),
           "it reports another agent's variable, or a value outside a domain");
    ++decision;
  }
  expect(decision == report.decisions().end(), "it reports another agent's variable");
}

wire::Outcome answer_of(const Plan& plan, Cost total,
                        std::span<const wire::Report* const> reports) {
  std::vector<std::uint32_t> values(plan.structure.variables.size());
  for (const wire::Report* report : reports) {
    for (const wire::Decision& decision : report->decisions()) {
      values[plan.placement.tree.variable[decision.rank()]] = decision.value();
    }
  }
  return answer_of(plan.structure, total, values);
}

wire::Outcome answer_of(const Structure& structure, Cost total,
                        std::span<const std::uint32_t> values) {
  wire::Outcome outcome;
  outcome.set_status(total == kForbidden ? wire::INFEASIBLE : wire::OPTIMAL);
  outcome.set_decimals(structure.decimals);
  outcome.set_maximize(structure.maximize);
  if (total == kForbidden) return outcome;

  outcome.set_cost(structure.maximize ? -total : total);
  for (std::size_t index = 0; index < values.size(); ++index) {
    const Structure::Variable& variable = structure.variables[index];
    if (variable.hidden) continue;
    wire::Assigned& assigned = *outcome.add_assignment();
    assigned.set_variable(variable.name);
    assigned.set_agent(structure.agents[variable.agent]);
    *assigned.mutable_value() = to_wire((*variable.domain)[values[index]]);
  }
  return outcome;
}

wire::Outcome failed_outcome(const Error& error) {
  wire::Outcome outcome;
  outcome.set_status(to_wire(error.status()));
  outcome.set_error(error.what());
  return outcome;
}

Error timed_out(double seconds, bool has_best) {
  return {Status::timeout, fmt::format("no {} within the --timeout of {} s; allow more time, or {}",
                                       has_best ? "proof" : "answer", seconds,
                                       has_best ? "settle for less with --gap"
                                                : "see with 'asymdpop plan' what the run needs")};
}

wire::Counters total_counters(const wire::Outcome& outcome) {
  wire::Counters total;
  for (const wire::AgentOutcome& agent : outcome.agents()) {
    const wire::Counters& own = agent.counters();
    total.set_messages(total.messages() + own.messages());
    total.set_bytes(total.bytes() + own.bytes());
    total.set_dfs_messages(total.dfs_messages() + own.dfs_messages());
    total.set_dfs_bytes(total.dfs_bytes() + own.dfs_bytes());
    total.set_link_bytes(total.link_bytes() + own.link_bytes());
    total.set_cells_visited(total.cells_visited() + own.cells_visited());
    total.set_rounds(std::max(total.rounds(), own.rounds()));
    total.set_nclo(std::max(total.nclo(), own.nclo()));
    total.set_max_table_dims(std::max(total.max_table_dims(), own.max_table_dims()));
    total.set_max_table_cells(std::max(total.max_table_cells(), own.max_table_cells()));
    total.set_peak_table_bytes(std::max(total.peak_table_bytes(), own.peak_table_bytes()));
    total.set_peak_memory_bytes(std::max(total.peak_memory_bytes(), own.peak_memory_bytes()));
  }
  return total;
}

}  // namespace asymdpop
