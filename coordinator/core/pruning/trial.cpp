#include "coordinator/core/pruning/trial.h"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <mutex>
#include <stop_token>
#include <utility>
#include <vector>

#include "coordinator/planner/limit_choice.h"

namespace asymdpop {
namespace {

using Clock = std::chrono::steady_clock;

// Returns false if it was stopped first.
bool wait_until(Clock::time_point began, double seconds, const std::stop_token& stop) {
  std::mutex mutex;
  std::unique_lock lock(mutex);
  std::condition_variable_any().wait_until(
      lock, stop, began + std::chrono::duration<double>(seconds), [] { return false; });
  return !stop.stop_requested();
}

// Returns nothing if they are refused.
std::optional<double> seconds_of_full_tables(const PlanRequest& request,
                                             const std::stop_token& stop) {
  if (has_limits(request.members)) return std::nullopt;
  std::atomic<bool> cancelled = false;
  const std::stop_callback cancel(stop, [&cancelled] { cancelled = true; });
  try {
    const Plan plan = make_plan(request, cancelled);
    return plan.refusal ? std::nullopt : std::optional(plan.forecast.seconds);
  } catch (const std::exception&) {
    return std::nullopt;
  }
}

}  // namespace

Trial::Trial(const PlanRequest& request, const Terms& terms, std::function<void(Verdict)> give)
    : thread_([members = std::vector(request.members.begin(), request.members.end()),
               settings = request.settings, algorithm = request.algorithm, terms,
               give = std::move(give), began = Clock::now()](const std::stop_token& stop) {
        constexpr double kLongestWait = 1e8;
        if (!wait_until(began, terms.seconds_before_asking, stop)) return;
        const std::optional<double> full =
            seconds_of_full_tables({members, settings, algorithm}, stop);
        if (full && terms.falls_back) {
          if (wait_until(began, std::min(*full, kLongestWait), stop)) give(Verdict::fall_back);
        } else if (!full && terms.seconds_if_refused) {
          if (wait_until(began, *terms.seconds_if_refused, stop)) give(Verdict::out_of_time);
        }
      }) {}

std::optional<Trial::Terms> trial_terms(const Plan& plan, const wire::Settings& settings) {
  // Most searches that will end soon have ended by the first of these. The second is in time for
  // the end.
  constexpr double kSoon = 5;
  constexpr double kLate = kTrialSeconds - 15;
  Trial::Terms terms{.falls_back = settings.prune() == wire::Settings::AUTO};
  terms.seconds_before_asking = terms.falls_back && !is_hopeless_unpruned(plan) ? kSoon : kLate;
  if (settings.timeout() == 0 && !settings.force()) terms.seconds_if_refused = kTrialSeconds;
  return terms.falls_back || terms.seconds_if_refused ? std::optional(terms) : std::nullopt;
}

bool is_hopeless_unpruned(const Plan& plan) {
  // No tree makes up for this much: an hour's work is about 10^14 cells.
  constexpr double kHopeless = 1e15;
  const VariableFacts& facts = plan.placement.facts;
  double cells = 0;
  for (Rank variable = 0; variable < facts.size.size(); ++variable) {
    cells += facts.size[variable] * facts.cells(Scope::of(plan.buckets->buckets[variable].context));
  }
  return cells > kHopeless || !plan.structure.limits.empty();
}

Error no_proof_within(double seconds) {
  return too_large(
      "this problem is too wide for full tables, and {} s of search gave no proof; allow more time "
      "with --timeout or --force, or settle for less with --gap",
      seconds);
}

}  // namespace asymdpop
