#include "tools/experiment/measure.h"

#include <chrono>
#include <optional>

#include "agent/registry/registry.h"
#include "cluster/planning/neutral_agents.h"
#include "cluster/planning/whole_problem.h"
#include "cluster/simulator/simulator.h"
#include "common/problem/declaration.h"
#include "coordinator/core/outcome.h"

namespace asymdpop {
namespace {

// The planner is given room for anything. Short of memory it would condition on variables, which
// is no part of the published algorithms.
constexpr std::uint64_t kRoomForAnything = std::uint64_t{1} << 60;

Measurement over(std::string limit) {
  return {.ending = Ending::over_budget, .note = std::move(limit)};
}

// Inference is predictable, so a run that cannot keep to its budget need not start.
std::optional<Measurement> predict_overrun(const Problem& problem, const wire::Settings& settings,
                                           const RunBudget& budget) {
  const std::vector<Member> members = members_of(problem, kRoomForAnything);
  const std::atomic<bool> never = false;
  try {
    const Forecast forecast =
        make_plan({members, settings, find_algorithm(settings).traits}, never).forecast;
    if (forecast.cells_visited > static_cast<double>(budget.operations)) return over("operations");
    if (forecast.host_table_bytes > static_cast<double>(budget.memory)) return over("memory");
  } catch (const Error& error) {
    if (error.status() == Status::too_large) return over("operations");
  }
  return std::nullopt;  // The run itself reports any other error.
}

Measurement answer_of(const Simulation& run, bool has_disclosure) {
  const wire::Counters counters = total_counters(run.outcome);
  Measurement answer{.ending = Ending::infeasible};
  if (run.outcome.status() == wire::OPTIMAL) {
    answer.ending = Ending::optimal;
    answer.cost = format_cost(run.outcome.cost(), static_cast<int>(run.outcome.decimals()));
  }
  answer.figures[kBytes] = counters.bytes();
  answer.figures[kMessages] = counters.messages();
  answer.figures[kNclo] = counters.nclo();
  answer.figures[kTableDims] = counters.max_table_dims();
  if (has_disclosure) answer.figures[kEntropyLoss] = run.entropy_loss;
  return answer;
}

}  // namespace

Measurement measure(const Problem& given, const Series& series, const RunBudget& budget,
                    std::uint64_t delivery_seed, bool measures_disclosure) {
  SimulationOptions options{.settings = series.settings,
                            .delivery_seed = delivery_seed,
                            .memory_limit = kRoomForAnything,
                            .measures_disclosure = measures_disclosure,
                            .most_nclo = budget.operations,
                            .most_deliveries = budget.messages};
  options.settings.set_force(true);
  const Problem problem =
      in_form_for(with_neutral_agents(given, series.settings), options.settings);
  options.settings.set_timeout(static_cast<double>(budget.seconds));
  // A pruned run keeps to the memory that it is given. Most of what it shows is not single entries.
  const bool is_pruned = series.settings.prune() == wire::Settings::ON;
  if (is_pruned) {
    options.settings.set_host_memory(budget.memory);
  } else if (find_algorithm(series.settings).traits.has_forecast) {
    if (auto overrun = predict_overrun(problem, options.settings, budget)) return *overrun;
  }
  // What was not foreseen, PT-ISABB's tables or wider cells, stops at each agent's own limit.
  options.on_to_agent = [&budget](const std::string&, wire::ToAgent& message) {
    if (message.has_seed()) message.mutable_seed()->set_table_budget(budget.memory);
  };

  const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(budget.seconds);
  const Simulation run = simulate(problem, options);
  if (total_counters(run.outcome).nclo() > budget.operations) return over("operations");
  switch (from_wire(run.outcome.status())) {
    case Status::optimal:
    case Status::infeasible:
      return answer_of(run, measures_disclosure && !is_pruned);
    case Status::timeout:
      return over(std::chrono::steady_clock::now() >= deadline ? "seconds"
                                                               : "messages or operations");
    case Status::too_large:
      return over("memory");
    case Status::bad_input:
      return {.ending = Ending::refused, .note = run.outcome.error()};
    default:
      throw failure("{} failed on {}: {}", series.label, problem.name, run.outcome.error());
  }
}

}  // namespace asymdpop
