#include "cluster/solver/local_solver.h"

#include <filesystem>
#include <utility>

#include "cluster/run_folder/run_folder.h"
#include "cluster/simulator/simulator.h"
#include "cluster/solver/own_results.h"
#include "cluster/solver/solving_steps.h"
#include "common/base/machine.h"
#include "coordinator/core/outcome.h"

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
    keep_problem(problem, options, options.run_dir);
    ClusterRun run =
        cluster ? std::move(*cluster).solve(problem, options) : run_simulated(problem, options);
    if (run.outcome.values_withheld()) gather_own_results(problem, run.finishes, run.outcome);
    return run;
  } catch (const std::exception& cause) {
    return {failed_outcome(as_error(cause))};
  }
}

}  // namespace

LocalSolver::LocalSolver(Parties parties) {
  if (parties == Parties::processes) cluster_.emplace();
}

LocalRun LocalSolver::solve(Problem problem, ClusterOptions options) && {
  problem = prepare_run(std::move(problem), options, cluster_.has_value());
  options.run_dir = options.keeps_logs ? make_fresh_run_folder(options.run_dir) : "";
  ClusterRun run = run_parties(cluster_, problem, options);
  return {result_of(std::move(run.outcome), problem, options, options.run_dir, began_),
          run.was_stopped};
}

}  // namespace asymdpop
