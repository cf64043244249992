#include "coordinator/core/coordinator.h"

#include <algorithm>
#include <functional>
#include <nlohmann/json.hpp>
#include <utility>

#include "common/problem/declaration.h"
#include "coordinator/core/outcome.h"
#include "coordinator/core/plan_json.h"
#include "coordinator/core/pruning/pruned_mode.h"
#include "coordinator/core/secure_mode.h"
#include "coordinator/planner/limit_choice.h"
#include "coordinator/planner/pruning/pruned_plan.h"

namespace asymdpop {
namespace {

constexpr std::size_t kSealingKeyBytes = 32;

}  // namespace

Coordinator::Coordinator(const std::vector<wire::Peer>& roster, wire::Settings settings,
                         AlgorithmTraits algorithm, CoordinatorPort& port,
                         std::optional<LogFile> log)
    : settings_(std::move(settings)),
      algorithm_(algorithm),
      port_(port),
      log_(std::move(log)),
      states_(roster.size()) {
  for (const wire::Peer& peer : roster) {
    members_.push_back({.name = peer.name()});
    contacts_.push_back({.peer = peer});
  }
}

void Coordinator::receive(AgentIndex agent, const wire::ToCoordinator& message) {
  if (log_ && !message.has_progress()) {
    log(control_line(Direction::received, members_[agent].name, message));
  }
  try {
    handle(agent, message);
  } catch (const ProtocolError& violation) {
    abort(bad_message(members_[agent].name, violation));
  } catch (const std::exception& cause) {
    abort(as_error(cause));
  }
  if (log_error_) abort(*log_error_);
}

void Coordinator::abort(const Error& error) {
  if (!outcome_) conclude(failed_outcome(error));
}

void Coordinator::time_out() {
  if (outcome_) return;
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
  try {
    begin_attempt();
  } catch (const std::exception& cause) {
    abort(as_error(cause));
  }
}

void Coordinator::note(const std::string& text) {
  port_.note(text);
  Json line = event_line("note");
  line["text"] = text;
  log(line);
}

void Coordinator::handle(AgentIndex agent, const wire::ToCoordinator& message) {
  if (outcome_) {
    if (message.has_join()) members_[agent].declaration = message.join().declaration();
    if (message.has_join() || message.has_failure()) send_finish(agent);
    return;
  }
  if (message.has_join()) {
    attempt_ = std::max(attempt_, message.attempt());
    return admit(agent, message.join());
  }
  if (message.has_reformed()) return take_reformed(agent, message.reformed());
  const bool is_current =
      mode_ && attempts_made_ > 0 && reforms_awaited_ == 0 && message.attempt() == attempt_;
  if (message.has_failure()) return take_failure(agent, message.failure(), is_current);
  if (!is_current || message.has_bye()) return;
  if (message.has_ready()) return take_ready(agent, message.ready());
  if (message.has_progress()) return take_progress(agent, message.progress().cells_visited());
  if (message.has_finding()) return take_finding(agent, message.finding());
  expect(message.has_report(), "it is of an unknown kind");
  take_report(agent, message.report());
}

void Coordinator::admit(AgentIndex agent, const wire::Join& join) {
  check_well_formed(join.declaration());
  expect(join.sealing_key().size() == kSealingKeyBytes, "its sealing key has the wrong length");
  Member& member = members_[agent];
  const std::vector<std::string> pinned(join.committee().begin(), join.committee().end());
  AgentState& state = states_[agent];
  if (member.memory_limit != join.memory_limit() || member.pinned_committee != pinned ||
      state.withholds_totals != join.withholds_totals() ||
      state.joined_with.SerializeAsString() != join.declaration().SerializeAsString()) {
    mode_.reset();
  }
  if (mode_) mode_->forget_proofs();
  best_before_.reset();
  state.joined_with = join.declaration();
  if (!mode_) member.declaration = join.declaration();
  state.withholds_totals = join.withholds_totals();
  if (state.reform == AgentState::Reform::asked) --reforms_awaited_;
  state.reform = state.withholds_totals || must_reform(state.joined_with, settings_)
                     ? AgentState::Reform::due
                     : AgentState::Reform::needless;
  member.memory_limit = join.memory_limit();
  member.pinned_committee = pinned;
  contacts_[agent].peer.set_address(join.address());
  contacts_[agent].sealing_key = join.sealing_key();
  state.pid = join.pid();
  if (!std::exchange(state.has_joined, true)) ++agents_joined_;
  if (agents_joined_ < states_.size()) return;

  if (attempts_made_ > 0) {
    const std::string cause = fmt::format("{} joined again: {}", member.name,
                                          join.reason().empty() ? "it restarted" : join.reason());
    if (++attempts_lost_ >= kMostAttempts) {
      throw failure("gave up after {} attempts, when {}; check its machine and its network",
                    kMostAttempts, cause);
    }
    note(cause + "; starting a new attempt");
  }
  if (!mode_) check_joint_limits(members_as_joined(), settings_);
  wire::ToAgent request;
  request.mutable_reform()->set_form(form_for(settings_));
  for (AgentIndex each = 0; each < states_.size(); ++each) {
    if (states_[each].reform != AgentState::Reform::due) continue;
    states_[each].reform = AgentState::Reform::asked;
    ++reforms_awaited_;
    send(each, request);
  }
  begin_attempt();
}

// An agent that joins again is asked again, so it may answer twice.
void Coordinator::take_reformed(AgentIndex agent, const wire::Reformed& reformed) {
  AgentState& state = states_[agent];
  if (state.reform != AgentState::Reform::asked) return;
  const wire::Declaration& declaration = reformed.declaration();
  check_well_formed(declaration);
  const bool has_totals =
      std::ranges::any_of(declaration.variables(), &wire::Variable::running_total);
  expect(reformed.form() == form_for(settings_) &&
             (reformed.form() != wire::TOTALS || declaration.limits().empty()) &&
             (reformed.form() != wire::NO_TOTALS || !has_totals),
         "its declaration is not in the form that was asked for");
  if (state.reformed.SerializeAsString() != declaration.SerializeAsString()) mode_.reset();
  state.reformed = declaration;
  state.reform = AgentState::Reform::done;
  has_seen_totals_ = has_seen_totals_ || has_totals;
  --reforms_awaited_;
  begin_attempt();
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
  states_[agent].has_joined = true;
  throw Error(status, fmt::format("agent {}: {}", members_[agent].name, failure.error()));
}

void Coordinator::take_ready(AgentIndex agent, const wire::Ready& ready) {
  expect(!states_[agent].ready, "it is ready twice");
  expect(ready.digests_size() == states_[agent].digests_due,
         "it does not give one digest for each copy of a shared constraint");
  states_[agent].ready = ready;
  port_.progress("connecting",
                 static_cast<double>(agents_ready_) / static_cast<double>(states_.size()));
  if (++agents_ready_ < states_.size()) return;
  std::vector<const wire::Ready*> digests;
  for (const AgentState& state : states_) digests.push_back(&*state.ready);
  mode_->check_ready(members_, digests);
  wire::ToAgent start;
  start.mutable_start();
  for (AgentIndex each = 0; each < states_.size(); ++each) send(each, start);
}

void Coordinator::take_progress(AgentIndex agent, std::uint64_t cells_visited) {
  if (!mode_) return;
  // A display may have passed over the last change.
  if (const std::optional<wire::Standing> standing = mode_->standing()) port_.show(*standing);
  if (!mode_->plan().algorithm().has_forecast) return;
  states_[agent].cells_visited = cells_visited;
  double total = 0;
  for (const AgentState& state : states_) total += static_cast<double>(state.cells_visited);
  port_.progress("solving", total / std::max(1.0, mode_->plan().forecast.cells_visited));
}

void Coordinator::take_report(AgentIndex agent, const wire::Report& report) {
  expect(agents_ready_ == states_.size() && !states_[agent].report, "it reports out of turn");
  mode_->check_report(agent, report);
  states_[agent].report = report;
  if (++agents_reported_ < states_.size()) return;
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
    send(receiver, std::move(message));
  }
  const std::optional<wire::Standing> standing = mode_->standing();
  // The mark tells a standing of all zeros from none.
  const std::string serialised = standing ? "+" + standing->SerializeAsString() : standing_;
  if (std::exchange(standing_, serialised) == serialised) return;
  port_.show(*standing);
  log(standing_line(*standing));
}

PlanRequest Coordinator::plan_request() {
  return {.members = members_,
          .settings = settings_,
          .algorithm = algorithm_,
          .cell_bytes = cell_bytes_,
          .on_progress = std::bind_front(&CoordinatorPort::progress, &port_)};
}

std::vector<Member> Coordinator::members_as_joined() const {
  std::vector<Member> members = members_;
  for (AgentIndex agent = 0; agent < states_.size(); ++agent)
    members[agent].declaration = states_[agent].joined_with;
  return members;
}

void Coordinator::choose_declarations() {
  bool has_choice = false;
  for (AgentIndex agent = 0; agent < states_.size(); ++agent) {
    const AgentState& state = states_[agent];
    const bool is_reformed = state.reform == AgentState::Reform::done;
    members_[agent].declaration = is_reformed ? state.reformed : state.joined_with;
    has_choice = has_choice || is_reformed;
  }
  takes_reformed_ = !has_choice || form_for(settings_) != wire::SECURE_TOTALS ||
                    std::ranges::any_of(states_, &AgentState::withholds_totals) ||
                    !limits_are_cheaper(members_as_joined(), plan_request(), is_hurried_);
  for (AgentIndex agent = 0; !takes_reformed_ && agent < states_.size(); ++agent) {
    members_[agent].declaration = states_[agent].joined_with;
  }
}

void Coordinator::choose_mode() {
  choose_declarations();
  Plan plan = plan_run(plan_request(), is_hurried_);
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
  if (reforms_awaited_ > 0) return;
  if (!mode_) {
    choose_mode();
    if (is_hurried_) return;
    log_plan();
    if (mode_->plan().refusal) throw Error(*mode_->plan().refusal);
  }
  ++attempt_;
  ++attempts_made_;
  agents_ready_ = agents_reported_ = 0;
  const std::uint64_t attempt_id = port_.new_attempt_id();
  std::vector<wire::Seed> seeds = mode_->make_seeds(contacts_);
  for (AgentIndex agent = 0; agent < states_.size(); ++agent) {
    states_[agent].digests_due = seeds[agent].comparisons_size();
    states_[agent].ready.reset();
    states_[agent].cells_visited = 0;
    states_[agent].report.reset();
    wire::ToAgent message;
    *message.mutable_seed() = std::move(seeds[agent]);
    message.mutable_seed()->set_attempt_id(attempt_id);
    message.mutable_seed()->set_reformed(takes_reformed_ &&
                                         states_[agent].reform == AgentState::Reform::done);
    send(agent, std::move(message));
  }
}

void Coordinator::conclude(wire::Outcome outcome) {
  outcome.set_attempts(attempts_made_);
  outcome.set_pruned(has_pruned_);
  if (settings_.secure() && has_seen_totals_) outcome.set_has_running_totals(true);
  if (auto best = mode_ ? mode_->best() : std::nullopt) *outcome.mutable_best() = std::move(*best);
  if (best_before_ && !outcome.error().empty()) *outcome.mutable_best() = *best_before_;
  for (AgentIndex agent = 0; agent < states_.size(); ++agent) {
    wire::AgentOutcome& entry = *outcome.add_agents();
    entry.set_name(members_[agent].name);
    entry.set_pid(states_[agent].pid);
    if (states_[agent].report) *entry.mutable_counters() = states_[agent].report->counters();
  }
  Json line = event_line("end");
  line["status"] = to_string(from_wire(outcome.status()));
  line["error"] = outcome.error().empty() ? Json() : Json(outcome.error());
  log(line);
  if (log_error_ && outcome.error().empty()) outcome = failed_outcome(*log_error_);

  outcome_ = std::move(outcome);
  for (const wire::Assigned& assigned :
       outcome_->has_best() ? outcome_->best().assignment() : outcome_->assignment()) {
    answers_[assigned.variable()] = assigned.value().SerializeAsString();
  }
  port_.conclude(*outcome_);
  for (AgentIndex agent = 0; agent < states_.size(); ++agent) {
    if (states_[agent].has_joined) send_finish(agent);
  }
}

void Coordinator::send_finish(AgentIndex agent) {
  wire::ToAgent message;
  wire::Finish& finish = *message.mutable_finish();
  finish.set_status(outcome_->status());
  finish.set_error(mode_ ? mode_->error_for(agent, *outcome_) : outcome_->error());
  finish.set_values_withheld(outcome_->values_withheld());
  if (outcome_->has_best()) {
    wire::Standing& standing = *finish.mutable_best()->mutable_standing();
    // A secure search has no bound, and its total is the coordinator's alone.
    standing.set_lacks_bound(outcome_->best().standing().lacks_bound());
    if (!standing.lacks_bound()) standing = outcome_->best().standing();
  }
  for (const wire::Variable& variable : members_[agent].declaration.variables()) {
    const auto answer = answers_.find(variable.name());
    if (answer == answers_.end()) continue;
    const auto found =
        std::ranges::find(variable.domain(), answer->second, &wire::Value::SerializeAsString);
    finish.add_positions(found - variable.domain().begin());
  }
  send(agent, std::move(message));
}

void Coordinator::send(AgentIndex agent, wire::ToAgent message) {
  message.set_attempt(attempt_);
  message.set_sequence(++states_[agent].messages_sent);
  if (log_) log(control_line(Direction::sent, members_[agent].name, message));
  port_.send(agent, std::move(message));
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
