#include "cli/python/start.h"

#include <unistd.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cstdio>
#include <memory>
#include <optional>
#include <utility>

#include "cli/console/events.h"
#include "cli/console/progress.h"
#include "cli/console/terminal.h"
#include "cli/run/options.h"
#include "cluster/launcher/signals.h"
#include "cluster/launcher/staying_cluster.h"
#include "cluster/planning/neutral_agents.h"
#include "cluster/planning/whole_problem.h"
#include "cluster/run_folder/run_folder.h"
#include "cluster/solver/own_results.h"
#include "cluster/solver/solving_steps.h"
#include "common/formats/read.h"
#include "common/problem/declaration.h"

namespace asymdpop {
namespace {

struct StartCall {
  PlanChoices choices;
  AgentAllowance allowance;
  Timeouts timeouts{.peer = 60};  // The heartbeats of many processes would keep the cores busy.
  double seconds_to_explain = kDefaultSecondsToExplain;
  std::string run_dir;
  StayChoices stay;
};

struct PythonRequest {
  std::string word;
  std::string text;
};

std::optional<PythonRequest> next_request() {
  std::array<char, 64> line{};
  if (std::fgets(line.data(), line.size(), stdin) == nullptr) return std::nullopt;
  const std::string head = line.data();
  PythonRequest request{head.substr(0, head.find(' '))};
  request.text.resize(std::stoull(head.substr(request.word.size())));
  const bool is_whole =
      std::fread(request.text.data(), 1, request.text.size(), stdin) == request.text.size();
  return is_whole ? std::optional(std::move(request)) : std::nullopt;
}

Problem patched(Problem problem, const Problem& tables) {
  for (const Function& table : tables.functions) {
    const auto old = std::ranges::find(problem.functions, table.name, &Function::name);
    if (old == problem.functions.end() || old->costs->units.size() != table.costs->units.size()) {
      throw bad_input("'{}' is no table of the problem; give the whole problem", table.name);
    }
    old->costs = table.costs;
    old->expression.clear();
  }
  return problem;
}

class PythonSession {
 public:
  explicit PythonSession(const StartCall& call)
      : keeps_logs_(!call.run_dir.empty() || call.allowance.log_payloads),
        options_{.settings = call.choices.settings(),
                 .run_dir = call.run_dir,
                 .threads = call.allowance.thread_count(),
                 .log_payloads = call.allowance.log_payloads,
                 .peer_timeout = call.timeouts.peer,
                 .kept_rounds = static_cast<std::uint32_t>(call.stay.kept_rounds),
                 .seconds_to_explain = call.seconds_to_explain,
                 .on_note = print_note,
                 .on_progress = progress_.callback(),
                 .on_standing = progress_.standing_callback()} {}

  int serve() {
    while (std::optional<PythonRequest> request = next_request()) {
      if (request->word == "end") break;
      const int code =
          request->word == "start" ? start(std::move(*request)) : solve(std::move(*request));
      print_data_event("done", std::to_string(code));
    }
    return 0;
  }

 private:
  Problem problem_in(PythonRequest request) const {
    Problem read = parse_problem(std::move(request.text), "the problem", {.warn = print_warning});
    return request.word == "patch" ? patched(given_, read) : read;
  }

  int start(PythonRequest request) {
    given_ = problem_in(std::move(request));
    prepared_ = prepare_run(given_, options_, /*has_processes=*/true);
    if (keeps_logs_) options_.run_dir = make_fresh_run_folder(options_.run_dir);
    cluster_.start(prepared_, options_);
    return 0;
  }

  int solve(PythonRequest request) {
    const auto began = std::chrono::steady_clock::now();
    try {
      if (!request.text.empty()) take(problem_in(std::move(request)));
    } catch (const Error& error) {
      print_error(error.what());
      return exit_code(error.status());
    }
    ClusterRun run = cluster_.solve(prepared_, STDIN_FILENO);
    if (run.outcome.values_withheld()) gather_own_results(prepared_, run.finishes, run.outcome);
    const std::filesystem::path folder =
        keeps_logs_ ? round_folder(options_.run_dir, run.outcome.round()) : "";
    const Result result = result_of(std::move(run.outcome), prepared_, options_, folder, began);
    keep_problem(prepared_, options_, folder);
    store_result(result);
    if (!result.outcome.error().empty()) print_error(result.outcome.error());
    print_data_event("result", result_json(result));
    return exit_code(from_wire(result.outcome.status()));
  }

  void take(Problem problem) {
    wire::Settings settings = options_.settings;
    settings.set_keeps_limits(false);
    prepared_ = in_form_for(with_neutral_agents(problem, settings), settings);
    given_ = std::move(problem);
  }

  bool keeps_logs_;
  PhaseProgress progress_;
  ClusterOptions options_;
  StayingCluster cluster_;
  Problem given_;
  Problem prepared_;  // This is that, as the agents get it.
};

}  // namespace

Command start_command() {
  const auto call = std::make_shared<StartCall>();
  return {.name = "start",
          .options = concatenate(
              {plan_options(call->choices),
               agent_options(call->allowance),
               {time_limit_option(call->choices.given), peer_timeout_option(call->timeouts),
                explain_option(call->seconds_to_explain), run_dir_option(call->run_dir),
                kept_rounds_option(call->stay)}}),
          .run = [call] {
            outlive_parent_thread();
            return PythonSession(*call).serve();
          }};
}

}  // namespace asymdpop
