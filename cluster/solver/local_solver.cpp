#include "cluster/solver/local_solver.h"

#include <algorithm>
#include <filesystem>
#include <string_view>
#include <unordered_map>
#include <utility>

#include "agent/registry/registry.h"
#include "cluster/planning/machine_memory.h"
#include "cluster/planning/neutral_agents.h"
#include "cluster/planning/whole_problem.h"
#include "cluster/run_folder/run_folder.h"
#include "cluster/simulator/simulator.h"
#include "cluster/solver/explanation.h"
#include "cluster/solver/own_results.h"
#include "common/base/file.h"
#include "common/base/machine.h"
#include "common/formats/write.h"
#include "coordinator/core/outcome.h"
#include "coordinator/planner/root.h"

namespace asymdpop {
namespace {

ClusterRun run_simulated(const Problem& problem, const ClusterOptions& options) {
  constexpr std::size_t kFilesOfAlarm = 2;
  std::optional<std::filesystem::path> run_dir;
  if (!options.run_dir.empty()) {
    RoomForFiles().require(agents_of(problem).size() + 1 + kFilesOfAlarm, "for a log per party");
    run_dir = options.run_dir;
  }
  Simulation run = simulate(problem, {.settings = options.settings,
                                      .delivery_seed = options.settings.random_seed(),
                                      .memory_limit = options.memory_limit,
                                      .threads = options.threads,
                                      .run_dir = run_dir,
                                      .log_payloads = options.log_payloads,
                                      .stop = options.stop,
                                      .on_note = options.on_note,
                                      .on_progress = options.on_progress,
                                      .on_standing = options.on_standing});
  return {.outcome = std::move(run.outcome),
          .was_stopped = run.was_stopped,
          .finishes = std::move(run.finishes)};
}

ClusterRun run_parties(std::optional<LocalCluster>& cluster, const Problem& problem,
                       const ClusterOptions& options) {
  try {
    if (options.log_payloads) {
      write_new_file(options.run_dir / kProblemFile, write_yaml(problem), Access::owner_only);
    }
    ClusterRun run =
        cluster ? std::move(*cluster).solve(problem, options) : run_simulated(problem, options);
    if (run.outcome.values_withheld()) gather_own_results(problem, run.finishes, run.outcome);
    return run;
  } catch (const std::exception& cause) {
    return {failed_outcome(as_error(cause))};
  }
}

void sort_as_in_file(const Problem& problem, wire::Outcome& outcome) {
  std::unordered_map<std::string_view, std::size_t> position;
  for (const Variable& variable : problem.variables) {
    position.emplace(variable.name, position.size());
  }
  const auto sort = [&position](google::protobuf::RepeatedPtrField<wire::Assigned>& assignment) {
    std::sort(assignment.pointer_begin(), assignment.pointer_end(),
              [&position](const wire::Assigned* one, const wire::Assigned* other) {
                return position.at(one->variable()) < position.at(other->variable());
              });
  };
  sort(*outcome.mutable_assignment());
  if (outcome.has_best()) sort(*outcome.mutable_best()->mutable_assignment());
}

}  // namespace

LocalSolver::LocalSolver(Parties parties) {
  if (parties == Parties::processes) cluster_.emplace();
}

LocalRun LocalSolver::solve(Problem problem, ClusterOptions options) && {
  wire::Settings& settings = options.settings;
  // The coordinator would refuse these too, but only once every process has started.
  find_algorithm(settings);
  find_root(problem.variables, settings.root());
  problem = with_neutral_agents(std::move(problem), settings);
  settings.set_host_memory(memory_left_for_tables(cluster_ ? agents_of(problem).size() : 1));
  problem = in_form_for(std::move(problem), settings);

  std::optional<std::filesystem::path> run_dir;
  if (options.keeps_logs) run_dir = make_fresh_run_folder(options.run_dir);
  options.run_dir = run_dir.value_or("");
  options.memory_limit = memory_limit_or_default(settings.memory_limit());
  ClusterRun run = run_parties(cluster_, problem, options);
  sort_as_in_file(problem, run.outcome);
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - began_;
  Result result{std::move(run.outcome), settings.algorithm(), run_dir, elapsed.count(),
                privacy_of(settings)};
  explain(problem, options.seconds_to_explain, result);
  return {std::move(result), run.was_stopped};
}

}  // namespace asymdpop
