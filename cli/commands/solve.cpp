#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstring>
#include <filesystem>
#include <memory>
#include <optional>
#include <utility>

#include "cli/console/events.h"
#include "cli/console/progress.h"
#include "cli/console/terminal.h"
#include "cli/run/options.h"
#include "cli/run/result.h"
#include "cluster/launcher/signals.h"
#include "cluster/solver/local_solver.h"

namespace asymdpop {
namespace {

struct SolveCall {
  ProblemSource source;
  PlanChoices choices;
  AgentAllowance allowance;
  Timeouts timeouts{.peer = 20};  // Many processes may be sharing few cores.
  double seconds_to_explain = kDefaultSecondsToExplain;
  std::string run_dir;
  std::string output;
  bool in_process = false;
  bool json = false;
};

void check_output(const std::filesystem::path& path) {
  std::error_code error;
  if (path.empty()) return;
  if (std::filesystem::exists(std::filesystem::symlink_status(path, error))) {
    throw bad_input("{} exists, and is never overwritten; remove it, or choose another --output",
                    path.string());
  }
  if (::access(std::filesystem::absolute(path, error).parent_path().c_str(), W_OK) != 0) {
    throw bad_input("cannot write {}: {}; choose another --output", path.string(),
                    std::strerror(errno));
  }
}

bool write_output(const std::string& path, const Result& result) {
  try {
    write_new_file(path, result_json(result));
    return true;
  } catch (const Error& error) {
    print_error(error.what());
    return false;
  }
}

int solve(const SolveCall& call) {
  using Parties = LocalSolver::Parties;
  const wire::Settings settings = call.choices.settings();
  check_output(call.output);
  LocalSolver solver(call.in_process ? Parties::simulated : Parties::processes);
  Problem problem = call.source.read();

  std::optional<StopOnSignals> signals;
  signals.emplace({SIGINT, SIGTERM, SIGHUP});
  PhaseProgress progress;
  LocalRun run =
      std::move(solver).solve(std::move(problem), {.settings = settings,
                                                   .run_dir = call.run_dir,
                                                   .threads = call.allowance.thread_count(),
                                                   .log_payloads = call.allowance.log_payloads,
                                                   .peer_timeout = call.timeouts.peer,
                                                   .seconds_to_explain = call.seconds_to_explain,
                                                   .stop = &signals->requests(),
                                                   .on_note = print_note,
                                                   .on_progress = progress.callback(),
                                                   .on_standing = progress.standing_callback()});
  progress.clear();
  const int signal = signals->first_signal();
  signals.reset();

  if (run.was_stopped) {
    run.result.outcome.set_error(fmt::format("stopped by a signal ({})", ::strsignal(signal)));
  }
  int code = deliver_result(run.result, call.json);
  if (!call.output.empty() && !write_output(call.output, run.result) && code == 0) {
    code = exit_code(Status::failed);
  }
  if (signal != 0) {
    // A shell leaves its loop only if the program dies of the signal.
    flush_output();
    std::raise(signal);
  }
  return code;
}

Command solve_command() {
  const auto call = std::make_shared<SolveCall>();
  return {.name = "solve",
          .summary = "Solve a problem on this machine, with one process per agent",
          .example =
              "asymdpop solve examples/wifi.yaml\n"
              "asymdpop solve problem.xml --search 20 --memory-limit 2G --json",
          .options = concatenate(
              {source_options(call->source),
               plan_options(call->choices),
               agent_options(call->allowance),
               {time_limit_option(call->choices.given), peer_timeout_option(call->timeouts),
                explain_option(call->seconds_to_explain), run_dir_option(call->run_dir),
                text_option("--output", "FILE", "A new file for the result as JSON", call->output),
                flag("--in-process", "Simulate the cluster in one process", call->in_process),
                json_option(call->json), events_option(), end_with_parent_option()}}),
          .run = [call] { return solve(*call); },
          .print_json_error =
              [call](const Error& error) {
                print_failed_json(error, call->choices.given.algorithm());
              }};
}

const Registration kSolveCommand(10, solve_command);

}  // namespace
}  // namespace asymdpop
