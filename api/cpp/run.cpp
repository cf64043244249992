#include <algorithm>
#include <exception>
#include <utility>

#include "agent/registry/registry.h"
#include "api/advice/advice.h"
#include "api/cpp/internals.h"
#include "cluster/party/own_result.h"
#include "cluster/party/party_file.h"
#include "cluster/party/prepare.h"
#include "cluster/planning/machine_memory.h"
#include "cluster/run_folder/run_folder.h"
#include "cluster/solver/local_solver.h"
#include "common/base/machine.h"
#include "common/input/number.h"
#include "common/problem/declaration.h"

namespace asymdpop::v1 {
namespace {

// Stands between a run and its caller's token and callbacks. An exception from a callback must not
// pass through the run, so it stops the run and is thrown again afterwards.
class Caller {
 public:
  explicit Caller(const std::stop_token& stop)
      : token_(stop), on_stop_(stop, [this] { requests_.request(Stop::interrupt); }) {}

  const StopRequests* requests() const { return &requests_; }
  bool has_asked_to_stop() const { return token_.stop_requested(); }

  template <typename News>
  void tell(const std::function<void(const News&)>& callback, const News& news) {
    try {
      if (callback && !exception_) callback(news);
    } catch (...) {
      exception_ = std::current_exception();
      requests_.request(Stop::interrupt);
    }
  }

  Warn notes_to(const std::function<void(const std::string&)>& on_note) {
    return
        [this, &on_note](const std::string& note) { tell(on_note, reworded_for(Api::cpp, note)); };
  }

  void throw_if_callback_did() const {
    if (exception_) std::rethrow_exception(exception_);
  }

 private:
  StopRequests requests_;
  std::stop_token token_;
  std::stop_callback<std::function<void()>> on_stop_;
  std::exception_ptr exception_;
};

double number_of(const std::string& digits) { return parse_number<double>(digits).value(); }

double number_of(Cost cost, std::uint32_t decimals) {
  return number_of(format_cost(cost, static_cast<int>(decimals)));
}

Assignment assignment_of(const google::protobuf::RepeatedPtrField<wire::Assigned>& values) {
  Assignment assignment;
  for (const wire::Assigned& assigned : values) {
    assignment.emplace(assigned.variable(), public_value(from_wire(assigned.value())));
  }
  return assignment;
}

// `Ending` is an outcome or an agent's finish.
template <typename Ending>
Status status_of(const Ending& ending, bool was_stopped) {
  if (ending.status() == wire::OPTIMAL) return Status::optimal;
  if (ending.status() == wire::INFEASIBLE) return Status::infeasible;
  if (ending.status() == wire::WITHIN_GAP) return Status::within_gap;
  if (ending.status() == wire::FOUND) return Status::found;
  if (ending.status() == wire::NOT_FOUND) return Status::not_found;
  if (ending.status() == wire::TIMEOUT) return Status::timeout;
  if (ending.status() == wire::TOO_LARGE && ending.has_best()) return Status::too_large;
  if (ending.status() == wire::FAILED && was_stopped) return Status::stopped;
  throw asymdpop::Error(from_wire(ending.status()), ending.error());
}

template <typename Ending>
Result result_of(const Ending& ending, bool was_stopped, const std::optional<Conflict>& conflict) {
  Result result{status_of(ending, was_stopped)};
  result.assignment = assignment_of(ending.assignment());
  result.absent.assign(ending.absent().begin(), ending.absent().end());
  if (ending.has_best()) {
    const wire::Standing& standing = ending.best().standing();
    Best& best = result.best.emplace(Best{assignment_of(ending.best().assignment())});
    if (standing.has_assignment()) best.cost = number_of(standing.cost(), standing.decimals());
    if (!standing.lacks_bound()) best.bound = number_of(standing.bound(), standing.decimals());
  } else if (result.status == Status::optimal) {
    result.best = {result.assignment};
  }
  if (!conflict) return result;
  for (const Conflict::Constraint& constraint : conflict->constraints) {
    result.conflict.push_back(constraint.name);
  }
  return result;
}

void check_range(std::string_view option, double number) {
  constexpr double kMost = 1e8;
  if (!(number >= 0 && number <= kMost)) {
    throw bad_input("{} cannot be {}; give a number from 0 to {}", option, number, kMost);
  }
}

wire::Settings settings_for(const SolveOptions& options) {
  check_range("gap_percent", options.gap_percent);
  check_range("timeout_seconds", options.timeout_seconds);
  check_range("search_seconds", options.search_seconds);
  const bool searches = options.search_seconds > 0;
  if (searches && (options.gap_percent > 0 ||
                   (options.mode != Mode::automatic && options.mode != Mode::secure))) {
    throw bad_input("search_seconds makes the run secure; leave out the gap and the mode");
  }
  const Mode mode = searches ? Mode::secure : options.mode;
  const bool may_prune = mode == Mode::automatic || mode == Mode::pruned;
  if (options.gap_percent > 0 && !may_prune) {
    throw bad_input("a gap needs pruning; leave out the gap, or the mode");
  }
  wire::Settings settings = default_settings();
  settings.set_sealed(mode == Mode::sealed);
  settings.set_secure(mode == Mode::secure);
  settings.set_search(options.search_seconds);
  if (may_prune) {
    settings.set_prune(mode == Mode::pruned || options.gap_percent > 0 ? wire::Settings::ON
                                                                       : wire::Settings::AUTO);
  }
  settings.set_gap(options.gap_percent / 100);
  settings.set_timeout(options.timeout_seconds);
  settings.set_memory_limit(options.memory_limit);
  return settings;
}

unsigned thread_count(unsigned asked_for) {
  return asked_for == 0 ? usable_cores() : std::min(asked_for, 1024U);
}

Progress progress_of(const wire::Standing& standing) {
  Progress progress{.phase = "searching",
                    .bound = number_of(standing.bound(), standing.decimals())};
  if (standing.has_assignment()) progress.cost = number_of(standing.cost(), standing.decimals());
  return progress;
}

Result solve_here(const Problem& problem, const SolveOptions& options,
                  const std::stop_token& stop) {
  Caller caller(stop);
  ClusterOptions internal{.settings = settings_for(options)};
  internal.run_dir = options.run_dir;
  internal.keeps_logs = !options.run_dir.empty();
  internal.threads = thread_count(options.threads);
  internal.stop = caller.requests();
  internal.on_note = caller.notes_to(options.on_note);
  internal.on_progress = [&](std::string_view phase, double fraction) {
    caller.tell(options.on_progress, {std::string(phase), std::clamp(fraction, 0.0, 1.0)});
  };
  internal.on_standing = [&](const wire::Standing& standing) {
    caller.tell(options.on_progress, progress_of(standing));
  };
  asymdpop::Problem whole = Internals::finish(problem, Internals::Use::whole, internal.on_note);
  LocalRun run =
      LocalSolver(LocalSolver::Parties::simulated).solve(std::move(whole), std::move(internal));
  caller.throw_if_callback_did();
  store_result(run.result);

  wire::Outcome& outcome = run.result.outcome;
  if (outcome.timed_out()) outcome.set_status(wire::TIMEOUT);
  Result result = result_of(outcome, run.was_stopped, run.result.conflict);
  if (result.status == Status::optimal) {
    result.cost = result.best->cost = result.best->bound =
        number_of(outcome.cost(), outcome.decimals());
  }
  const OwnCosts costs = run.result.own_costs.value_or(OwnCosts());
  for (const auto& [owner, cost] : costs.by_owner) {
    result.costs[owner] = number_of(cost, costs.decimals);
  }
  return result;
}

Result take_part(const std::filesystem::path& agent_file, const Problem* own,
                 const JoinOptions& options, const std::stop_token& stop) {
  check_range("join_timeout_seconds", options.join_timeout_seconds);
  Caller caller(stop);
  const Warn on_note = caller.notes_to(options.on_note);
  // A file that is called "-" is not standard input here.
  const auto name_of = [](const std::filesystem::path& file) {
    return file == "-" ? "./-" : file.string();
  };
  const PartySource source{name_of(agent_file), {name_of(options.cluster), name_of(options.key)}};
  AgentConfig config = prepare_agent(source, "", {}, {.warn = on_note});
  if (own != nullptr) {
    if (!config.share.problem.variables.empty() || !config.share.problem.functions.empty()) {
      throw bad_input(
          "{} has a problem of its own; leave only its 'party' section, or join without another",
          agent_file.string());
    }
    config.share.problem = Internals::finish(*own, Internals::Use::share, on_note);
    check_is_share(config.share);
  }
  const Share share = config.share;
  config.timeouts.join = options.join_timeout_seconds;
  if (!options.run_dir.empty()) config.run_dir = make_run_folder(options.run_dir);
  config.memory_limit = memory_limit_or_default(options.memory_limit);
  config.threads = thread_count(options.threads);
  config.on_note = on_note;
  config.stop = caller.requests();
  const OwnResult ended =
      own_result_of(run_agent(std::move(config)), share, kDefaultSecondsToExplain);
  if (!options.run_dir.empty()) store_own_result(ended, share.agent, options.run_dir);
  caller.throw_if_callback_did();

  Result result = result_of(ended.finish, caller.has_asked_to_stop(), ended.conflict);
  if (ended.cost) result.costs[share.agent] = number_of(*ended.cost);
  return result;
}

}  // namespace

Result solve(const Problem& problem, const SolveOptions& options, const std::stop_token& stop) {
  return with_public_errors([&] { return solve_here(problem, options, stop); });
}

Result join(const std::filesystem::path& agent_file, const JoinOptions& options,
            const std::stop_token& stop) {
  return with_public_errors([&] { return take_part(agent_file, nullptr, options, stop); });
}

Result join(const std::filesystem::path& agent_file, const Problem& own, const JoinOptions& options,
            const std::stop_token& stop) {
  return with_public_errors([&] { return take_part(agent_file, &own, options, stop); });
}

Result join(const Problem& own, const JoinOptions& options, const std::stop_token& stop) {
  return join({}, own, options, stop);
}

}  // namespace asymdpop::v1
