#include "coordinator/core/coordinator.h"

#include <algorithm>
#include <functional>
#include <nlohmann/json.hpp>
#include <utility>

#include "common/base/text.h"
#include "common/problem/declaration.h"
#include "coordinator/core/outcome.h"
#include "coordinator/core/plan_json.h"
#include "coordinator/core/pruning/pruned_mode.h"
#include "coordinator/core/secure_mode.h"
#include "coordinator/planner/pruning/pruned_plan.h"

namespace asymdpop {

Coordinator::Coordinator(const std::vector<wire::Peer>& roster, wire::Settings settings,
                         AlgorithmTraits algorithm, CoordinatorPort& port,
                         std::optional<LogFile> log)
    : settings_(std::move(settings)),
      algorithm_(algorithm),
      port_(port),
      log_(std::move(log)),
      gathering_(roster, settings_, std::bind_front(&Coordinator::send, this)),
      messages_sent_(roster.size()),
      states_(roster.size()) {}

void Coordinator::receive(std::size_t entry, const wire::ToCoordinator& message) {
  const std::string& name = gathering_.name_of(entry);
  if (log_ && !message.has_progress()) log(control_line(Direction::received, name, message));
  guarded([&] {
    try {
      if (const auto agent = gathering_.position_of(entry)) return handle(*agent, message);
      if (message.has_join() || message.has_failure()) tell_absentee(entry);
    } catch (const ProtocolError& violation) {
      throw bad_message(name, violation);
    }
  });
}

void Coordinator::stop_waiting() {
  gathering_.stop_waiting();
  if (!outcome_) guarded([this] { leave_out_the_awaited(); });
}

void Coordinator::lose(std::size_t entry, const Error& cause) {
  const std::optional<AgentIndex> agent = gathering_.position_of(entry);
  if (agent && !outcome_) guarded([&] { do_without(*agent, cause); });
}

void Coordinator::guarded(const std::function<void()>& action) {
  try {
    action();
  } catch (const std::exception& cause) {
    abort(as_error(cause));
  }
  if (log_error_) abort(*log_error_);
}

void Coordinator::abort(const Error& error) {
  if (!outcome_) conclude(failed_outcome(error));
}

void Coordinator::time_out() {
  if (outcome_ || !is_hurried_) return;
  const Error late = timed_out(settings_.timeout(), best_before_ || (mode_ && mode_->best()));
  wire::Outcome outcome = failed_outcome(mode_ ? mode_->refusal_at_timeout().value_or(late) : late);
  outcome.set_timed_out(true);
  conclude(std::move(outcome));
}

void Coordinator::take_verdict(Trial::Verdict verdict) {
  if (outcome_ || !mode_ || !mode_->trial_terms()) return;
  if (verdict == Trial::Verdict::out_of_time) return abort(no_proof_within(kTrialSeconds));
  note("the search has taken as long as full tables would; making those instead");
  best_before_ = mode_->best();
  settings_.set_prune(wire::Settings::OFF);
  mode_.reset();
  guarded([this] { begin_attempt(); });
}

void Coordinator::note(const std::string& text) {
  port_.note(text);
  Json line = event_line("note");
  line["text"] = text;
  log(line);
}

void Coordinator::handle(AgentIndex agent, const wire::ToCoordinator& message) {
  if (outcome_) {
    if (message.has_join() || message.has_failure()) {
      send_finish(agent, message.has_join() ? message.join().declaration()
                                            : gathering_.members()[agent].declaration);
    }
    return;
  }
  if (message.has_join()) {
    attempt_ = std::max(attempt_, message.attempt());
    return admit(agent, message.join());
  }
  if (message.has_reformed()) {
    if (gathering_.take_reformed(agent, message.reformed())) begin_attempt();
    return;
  }
  const bool is_current =
      mode_ && attempts_made_ > 0 && message.attempt() == attempt_ && gathering_.is_complete();
  if (message.has_failure()) return take_failure(agent, message.failure(), is_current);
  if (!is_current || message.has_bye()) return;
  if (message.has_ready()) return take_ready(agent, message.ready());
  if (message.has_progress()) {
    return take_progress(gathering_.entry_of(agent), message.progress().cells_visited());
  }
  if (message.has_finding()) return take_finding(agent, message.finding());
  expect(message.has_report(), "it is of an unknown kind");
  take_report(agent, message.report());
}

void Coordinator::admit(AgentIndex agent, const wire::Join& join) {
  gathering_.admit(agent, join);
  if (mode_) mode_->forget_proofs();
  best_before_.reset();
  if (!gathering_.have_all_joined()) return leave_out_the_awaited();
  if (attempts_made_ > 0) {
    const std::string cause = fmt::format("{} joined again: {}", gathering_.members()[agent].name,
                                          join.reason().empty() ? "it restarted" : join.reason());
    if (++attempts_lost_ >= kMostAttempts) {
      throw failure("gave up after {} attempts, when {}; check its machine and its network",
                    kMostAttempts, cause);
    }
    note(cause + "; starting a new attempt");
  }
  gathering_.ask_for_forms();
  begin_attempt();
}

void Coordinator::do_without(AgentIndex agent, const Error& cause) {
  gathering_.lose(agent, cause);
  note(cause.what());
  leave_out_the_awaited();
}

void Coordinator::leave_out_the_awaited() {
  const std::vector<std::size_t> entries = gathering_.leave_out_the_awaited();
  if (entries.empty()) return;
  mode_.reset();
  best_before_.reset();
  states_.assign(gathering_.members().size(), {});
  note("going on without " + list_names({gathering_.absent().begin(), gathering_.absent().end()}));
  for (const std::size_t entry : entries) tell_absentee(entry);
}

void Coordinator::tell_absentee(std::size_t entry) {
  wire::ToAgent message;
  message.mutable_finish()->set_error(fmt::format(
      "the run went on without {}, which was late or lost; take part in the next, or have the "
      "coordinator wait longer",
      gathering_.name_of(entry)));
  *message.mutable_finish()->mutable_absent() = gathering_.absent();
  send(entry, std::move(message));
}

void Coordinator::take_failure(AgentIndex agent, const wire::Failure& failure, bool is_current) {
  if (failure.over_budget() && !is_current) return;
  if (failure.over_budget() && mode_ && mode_->wider_cells()) {
    cell_bytes_ = *mode_->wider_cells();
    note(fmt::format("the costs need wider cells than planned; planning again for {} bits",
                     8 * cell_bytes_));
    if (!mode_->adapt_to(cell_bytes_)) mode_.reset();
    return begin_attempt();
  }
  const Status status = from_wire(failure.status());
  expect(exit_code(status) != 0, "it reports success as a failure");
  const Error error(status,
                    fmt::format("agent {}: {}", gathering_.members()[agent].name, failure.error()));
  states_[agent].has_failed = true;
  // A mistake in a file, or a problem that is too large, is for all to know and to mend.
  if (status != Status::failed) throw Error(error);
  do_without(agent, error);
}

void Coordinator::take_ready(AgentIndex agent, const wire::Ready& ready) {
  expect(!states_[agent].ready, "it is ready twice");
  expect(ready.digests_size() == states_[agent].digests_due,
         "it does not give one digest for each copy of a shared constraint");
  states_[agent].ready = ready;
  port_.progress("connecting",
                 static_cast<double>(agents_ready_) / static_cast<double>(states_.size()));
  if (++agents_ready_ < states_.size()) return;
  compare_digests();
  wire::ToAgent start;
  start.mutable_start();
  for (AgentIndex each = 0; each < states_.size(); ++each) send(gathering_.entry_of(each), start);
}

void Coordinator::compare_digests() const {
  std::vector<const wire::Ready*> digests;
  for (const AgentState& state : states_) digests.push_back(&*state.ready);
  mode_->check_ready(gathering_.members(), digests);
}

void Coordinator::take_progress(std::size_t entry, std::uint64_t cells_visited) {
  const std::optional<AgentIndex> agent = gathering_.position_of(entry);
  if (!mode_ || !agent) return;
  // A display may have passed over the last change.
  if (const std::optional<wire::Standing> standing = mode_->standing()) port_.show(*standing);
  if (!mode_->plan().algorithm().has_forecast) return;
  states_[*agent].cells_visited = cells_visited;
  double total = 0;
  for (const AgentState& state : states_) total += static_cast<double>(state.cells_visited);
  port_.progress("solving", total / std::max(1.0, mode_->plan().forecast.cells_visited));
}

void Coordinator::take_report(AgentIndex agent, const wire::Report& report) {
  expect(agents_ready_ == states_.size() && !states_[agent].report, "it reports out of turn");
  mode_->check_report(agent, report);
  states_[agent].report = report;
  if (++agents_reported_ == states_.size()) combine_reports();
}

void Coordinator::combine_reports() {
  std::vector<const wire::Report*> reports;
  for (const AgentState& state : states_) reports.push_back(&*state.report);
  if (std::optional<wire::Outcome> outcome = mode_->combine_reports(reports)) {
    return conclude(std::move(*outcome));
  }
  log_plan();
  begin_attempt();
}

void Coordinator::take_finding(AgentIndex agent, const wire::Finding& finding) {
  expect(agents_ready_ == states_.size(), "it reports out of turn");
  for (auto& [receiver, task] : mode_->take_finding(agent, finding)) {
    wire::ToAgent message;
    *message.mutable_task() = std::move(task);
    send(gathering_.entry_of(receiver), std::move(message));
  }
  const std::optional<wire::Standing> standing = mode_->standing();
  // The mark tells a standing of all zeros from none.
  const std::string serialised = standing ? "+" + standing->SerializeAsString() : standing_;
  if (std::exchange(standing_, serialised) == serialised) return;
  port_.show(*standing);
  log(standing_line(*standing));
}

PlanRequest Coordinator::plan_request() {
  return {.members = gathering_.members(),
          .settings = settings_,
          .algorithm = algorithm_,
          .cell_bytes = cell_bytes_,
          .on_progress = std::bind_front(&CoordinatorPort::progress, &port_)};
}

void Coordinator::choose_mode() {
  gathering_.choose_declarations(plan_request(), is_hurried_);
  is_plan_kept_ = last_plan_.has_value();
  Plan plan =
      last_plan_ ? *std::exchange(last_plan_, std::nullopt) : plan_run(plan_request(), is_hurried_);
  has_pruned_ = has_pruned_ || plan.algorithm().prunes;
  if (plan.committee) {
    mode_ = make_secure_mode(std::move(plan));
  } else if (plan.algorithm().prunes) {
    mode_ = make_pruned_mode(std::move(plan), settings_, [this](std::span<const double> failures) {
      return make_pruned_plan(plan_request(), is_hurried_, failures);
    });
  } else {
    mode_ = std::make_unique<RunMode>(std::move(plan));
  }
  const std::optional<Trial::Terms> terms = mode_->trial_terms();
  if (terms && !std::exchange(is_on_trial_, true)) port_.begin_trial(plan_request(), *terms);
}

void Coordinator::log_plan() {
  if (log_) log(plan_line(mode_->plan()));
}

void Coordinator::begin_attempt() {
  if (gathering_.take_change()) {
    mode_.reset();
    last_plan_.reset();
  }
  if (!gathering_.is_complete()) return;
  if (!mode_) {
    choose_mode();
    if (is_hurried_) return;
    log_plan();
    if (mode_->plan().refusal) throw Error(*mode_->plan().refusal);
  }
  ++attempt_;
  ++attempts_made_;
  agents_ready_ = agents_reported_ = 0;
  std::vector<wire::Seed> seeds = mode_->make_seeds(gathering_.contacts());
  amend(seeds);
  port_.open_attempt(seeds, gathering_.contacts());
  for (AgentIndex agent = 0; agent < states_.size(); ++agent) {
    wire::Seed& seed = seeds[agent];
    states_[agent] = {.digests_due = seed.comparisons_size()};
    seed.set_reformed(gathering_.is_planned_as_reformed(agent));
    if (seed.secure()) *seed.mutable_secure_terms()->mutable_absent() = gathering_.absent();
    wire::ToAgent message;
    *message.mutable_seed() = std::move(seed);
    send(gathering_.entry_of(agent), std::move(message));
  }
}

void Coordinator::conclude(wire::Outcome outcome) {
  if (gathering_.take_change()) mode_.reset();
  outcome.set_attempts(attempts_made_);
  *outcome.mutable_absent() = gathering_.absent();
  outcome.set_pruned(has_pruned_);
  if (settings_.secure() && gathering_.has_seen_totals()) outcome.set_has_running_totals(true);
  if (auto best = mode_ ? mode_->best() : std::nullopt) *outcome.mutable_best() = std::move(*best);
  if (best_before_ && !outcome.error().empty()) *outcome.mutable_best() = *best_before_;
  for (AgentIndex agent = 0; agent < states_.size(); ++agent) {
    wire::AgentOutcome& entry = *outcome.add_agents();
    entry.set_name(gathering_.members()[agent].name);
    entry.set_pid(gathering_.pid_of(agent));
    if (states_[agent].report) *entry.mutable_counters() = states_[agent].report->counters();
  }
  Json line = event_line("end");
  line["status"] = to_string(from_wire(outcome.status()));
  line["error"] = outcome.error().empty() ? Json() : Json(outcome.error());
  log(line);
  if (log_error_ && outcome.error().empty()) outcome = failed_outcome(*log_error_);

  outcome.set_round(round_);
  outcome_ = std::move(outcome);
  answers_.clear();
  for (const wire::Assigned& assigned :
       outcome_->has_best() ? outcome_->best().assignment() : outcome_->assignment()) {
    answers_[assigned.variable()] = assigned.value().SerializeAsString();
  }
  port_.conclude(*outcome_);
  for (AgentIndex agent = 0; agent < states_.size(); ++agent) {
    if (gathering_.is_awaited(agent) && !states_[agent].has_failed) continue;
    send_finish(agent, gathering_.members()[agent].declaration);
  }
}

void Coordinator::send_finish(AgentIndex agent, const wire::Declaration& declaration) {
  wire::ToAgent message;
  wire::Finish& finish = *message.mutable_finish();
  finish.set_status(outcome_->status());
  finish.set_error(mode_ ? mode_->error_for(agent, *outcome_) : outcome_->error());
  finish.set_values_withheld(outcome_->values_withheld());
  *finish.mutable_absent() = outcome_->absent();
  if (outcome_->has_best()) {
    wire::Standing& standing = *finish.mutable_best()->mutable_standing();
    // A secure search has no bound, and its total is the coordinator's alone.
    standing.set_lacks_bound(outcome_->best().standing().lacks_bound());
    if (!standing.lacks_bound()) standing = outcome_->best().standing();
  }
  for (const wire::Variable& variable : declaration.variables()) {
    const auto answer = answers_.find(variable.name());
    if (answer == answers_.end()) continue;
    const auto found =
        std::ranges::find(variable.domain(), answer->second, &wire::Value::SerializeAsString);
    finish.add_positions(found - variable.domain().begin());
  }
  send(gathering_.entry_of(agent), std::move(message));
}

void Coordinator::send(std::size_t entry, wire::ToAgent message) {
  message.set_attempt(attempt_);
  message.set_round(round_);
  message.set_sequence(++messages_sent_[entry]);
  if (log_) log(control_line(Direction::sent, gathering_.name_of(entry), message));
  port_.send(entry, std::move(message));
}

// A failure is kept for later, so that the step under way is not left half done.
void Coordinator::log(const Json& line) {
  try {
    if (log_) log_->write(line);
  } catch (const Error& error) {
    log_error_ = error;
  }
}

}  // namespace asymdpop
