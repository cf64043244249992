#include <algorithm>
#include <chrono>
#include <csignal>
#include <memory>
#include <unordered_map>

#include "agent/registry/registry.h"
#include "cli/console/progress.h"
#include "cli/console/terminal.h"
#include "cli/run/options.h"
#include "cli/run/result.h"
#include "cluster/launcher/local_cluster.h"
#include "cluster/run_folder/run_folder.h"
#include "cluster/simulator/simulator.h"
#include "common/base/file.h"
#include "common/base/machine.h"
#include "common/formats/write.h"
#include "coordinator/core/outcome.h"

namespace asymdpop {
namespace {

struct SolveCall {
  ProblemSource source;
  wire::Settings settings;
  AgentAllowance allowance;
  Timeouts timeouts{.peer = 20};  // Many processes may be sharing few cores.
  std::string run_dir;
  bool in_process = false;
  bool json = false;
};

ClusterRun run_in_process(const Problem& problem, const SolveCall& call,
                          const std::filesystem::path& run_dir) {
  RoomForFiles().require(agents_of(problem).size() + 1, "for a log per party");
  PhaseProgress progress;
  const SimulationOptions options{
      .settings = call.settings,
      .delivery_seed = call.settings.random_seed(),
      .memory_limit = memory_limit_or_default(call.settings.memory_limit()),
      .threads = call.allowance.thread_count(),
      .run_dir = run_dir,
      .log_payloads = call.allowance.log_payloads,
      .on_note = print_note,
      .on_progress = progress.callback()};
  return {simulate(problem, options).outcome};
}

ClusterRun run(std::optional<LocalCluster>& cluster, const Problem& problem, const SolveCall& call,
               const std::filesystem::path& run_dir) {
  try {
    if (call.allowance.log_payloads) {
      write_new_file(run_dir / kProblemFile, write_yaml(problem), Access::owner_only);
    }
    if (!cluster) return run_in_process(problem, call, run_dir);
    return std::move(*cluster).solve(
        problem, {call.settings, run_dir, memory_limit_or_default(call.settings.memory_limit()),
                  call.allowance.thread_count(), call.allowance.log_payloads, call.timeouts.peer});
  } catch (const std::exception& cause) {
    return {failed_outcome(as_error(cause))};
  }
}

void sort_as_in_file(const Problem& problem, wire::Outcome& outcome) {
  std::unordered_map<std::string_view, std::size_t> position;
  for (const Variable& variable : problem.variables)
    position.emplace(variable.name, position.size());
  auto& assignment = *outcome.mutable_assignment();
  std::sort(assignment.pointer_begin(), assignment.pointer_end(),
            [&position](const wire::Assigned* one, const wire::Assigned* other) {
              return position.at(one->variable()) < position.at(other->variable());
            });
}

// The coordinator would find these too, but only once every process has started.
void check_call(const wire::Settings& settings, const Problem& problem) {
  find_algorithm(settings);
  std::vector<std::string> names;
  names.reserve(problem.variables.size());
  for (const Variable& variable : problem.variables) names.push_back(variable.name);
  check_root(settings.root(), names);
}

int solve(SolveCall& call) {
  const auto began = std::chrono::steady_clock::now();
  std::optional<LocalCluster> cluster;
  if (!call.in_process) cluster.emplace();
  const Problem problem = call.source.read();
  check_call(call.settings, problem);
  call.settings.set_host_memory(
      memory_left_for_tables(call.in_process ? 1 : agents_of(problem).size()));
  const std::filesystem::path run_dir = make_fresh_run_folder(call.run_dir);
  ClusterRun ended = run(cluster, problem, call, run_dir);
  sort_as_in_file(problem, ended.outcome);

  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - began;
  const int code = deliver_result(
      {std::move(ended.outcome), call.settings.algorithm(), run_dir, elapsed.count()}, call.json);
  if (ended.stop_signal != 0) {
    // A shell leaves its loop only if the program dies of the signal.
    flush_output();
    std::raise(ended.stop_signal);
  }
  return code;
}

Command solve_command() {
  const auto call = std::make_shared<SolveCall>();
  return {.name = "solve",
          .summary = "Solve a problem on this machine, with one process per agent",
          .example =
              "asymdpop solve examples/wifi.yaml\n"
              "asymdpop solve problem.xml --sealed --memory-limit 2G --json",
          .options = concatenate(
              {source_options(call->source),
               plan_options(call->settings),
               agent_options(call->allowance),
               {time_limit_option(call->settings), peer_timeout_option(call->timeouts),
                run_dir_option(call->run_dir),
                flag("--in-process", "Simulate the cluster in one process", call->in_process),
                json_option(call->json)}}),
          .run = [call] { return solve(*call); },
          .print_json_error =
              [call](const Error& error) { print_failed_json(error, call->settings.algorithm()); }};
}

const Registration kSolveCommand(10, solve_command);

}  // namespace
}  // namespace asymdpop
