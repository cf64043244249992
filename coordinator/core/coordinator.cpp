#include "coordinator/core/coordinator.h"

#include <algorithm>
#include <functional>
#include <nlohmann/json.hpp>
#include <utility>

#include "common/problem/declaration.h"
#include "coordinator/core/outcome.h"
#include "coordinator/core/plan_json.h"
#include "coordinator/core/secure_mode.h"
#include "coordinator/core/shared_copies.h"

namespace asymdpop {
namespace {

constexpr std::uint32_t kWidestCell = 8;
constexpr std::size_t kSealingKeyBytes = 32;

constexpr RunMode kTreeMode{make_seeds, check_copies_agree, check_report, combine_reports,
                            [](std::uint32_t cell_bytes) { return 2 * cell_bytes; }};

}  // namespace

Coordinator::Coordinator(const std::vector<wire::Peer>& roster, wire::Settings settings,
                         AlgorithmTraits algorithm, CoordinatorPort& port,
                         std::optional<LogFile> log)
    : settings_(std::move(settings)),
      algorithm_(algorithm),
      mode_(algorithm.privacy == Privacy::secure ? secure_mode() : kTreeMode),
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

void Coordinator::note(const std::string& text) {
  port_.note(text);
  Json line = event_line("note");
  line["text"] = text;
  log(line);
}

void Coordinator::handle(AgentIndex agent, const wire::ToCoordinator& message) {
  if (outcome_) {
    if (message.has_join() || message.has_failure()) send_finish(agent);
    return;
  }
  if (message.has_join()) {
    attempt_ = std::max(attempt_, message.attempt());
    return admit(agent, message.join());
  }
  const bool is_current = attempts_made_ > 0 && message.attempt() == attempt_;
  if (message.has_failure()) return take_failure(agent, message.failure(), is_current);
  if (!is_current || message.has_bye()) return;
  if (message.has_ready()) return take_ready(agent, message.ready());
  if (message.has_progress()) return take_progress(agent, message.progress().cells_visited());
  expect(message.has_report(), "it is of an unknown kind");
  take_report(agent, message.report());
}

void Coordinator::admit(AgentIndex agent, const wire::Join& join) {
  check_well_formed(join.declaration());
  expect(join.sealing_key().size() == kSealingKeyBytes, "its sealing key has the wrong length");
  Member& member = members_[agent];
  const std::vector<std::string> pinned(join.committee().begin(), join.committee().end());
  if (member.memory_limit != join.memory_limit() || member.pinned_committee != pinned ||
      member.declaration.SerializeAsString() != join.declaration().SerializeAsString()) {
    plan_.reset();
  }
  member.declaration = join.declaration();
  member.memory_limit = join.memory_limit();
  member.pinned_committee = pinned;
  contacts_[agent].peer.set_address(join.address());
  contacts_[agent].sealing_key = join.sealing_key();
  states_[agent].pid = join.pid();
  if (!std::exchange(states_[agent].has_joined, true)) ++agents_joined_;
  if (agents_joined_ < states_.size()) return;

  if (attempts_made_ > 0) {
    const std::string cause = fmt::format("{} joined again: {}", member.name,
                                          join.reason().empty() ? "it restarted" : join.reason());
    if (attempts_made_ >= kMostAttempts) {
      throw failure("gave up after {} attempts, when {}; check its machine and its network",
                    kMostAttempts, cause);
    }
    note(cause + "; starting a new attempt");
  }
  begin_attempt();
}

void Coordinator::take_failure(AgentIndex agent, const wire::Failure& failure, bool is_current) {
  if (failure.over_budget() && !is_current) return;
  if (failure.over_budget() && algorithm_.has_forecast && plan_->cell_bytes < kWidestCell) {
    cell_bytes_ = mode_.wider_than(plan_->cell_bytes);
    note(fmt::format("the costs need wider cells than planned; planning again for {} bits",
                     8 * cell_bytes_));
    plan_.reset();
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
  mode_.check_ready(plan_->structure, members_, digests);
  wire::ToAgent start;
  start.mutable_start();
  for (AgentIndex each = 0; each < states_.size(); ++each) send(each, start);
}

void Coordinator::take_progress(AgentIndex agent, std::uint64_t cells_visited) {
  if (!plan_ || !algorithm_.has_forecast) return;
  states_[agent].cells_visited = cells_visited;
  double total = 0;
  for (const AgentState& state : states_) total += static_cast<double>(state.cells_visited);
  port_.progress("solving", total / std::max(1.0, plan_->forecast.cells_visited));
}

void Coordinator::take_report(AgentIndex agent, const wire::Report& report) {
  expect(agents_ready_ == states_.size() && !states_[agent].report, "it reports out of turn");
  mode_.check_report(*plan_, agent, report);
  states_[agent].report = report;
  if (++agents_reported_ < states_.size()) return;
  std::vector<const wire::Report*> reports;
  for (const AgentState& state : states_) reports.push_back(&*state.report);
  conclude(mode_.combine_reports(*plan_, reports));
}

void Coordinator::begin_attempt() {
  if (!plan_) {
    PlanRequest request{members_, settings_, algorithm_, cell_bytes_};
    request.on_progress = std::bind_front(&CoordinatorPort::progress, &port_);
    plan_ = make_plan(request, is_hurried_);
    if (is_hurried_) return;
    if (log_) {
      Json line = event_line("plan");
      line.update(to_json(*plan_));
      log(line);
    }
    if (plan_->refusal) throw Error(*plan_->refusal);
  }
  ++attempt_;
  ++attempts_made_;
  agents_ready_ = agents_reported_ = 0;
  const std::uint64_t attempt_id = port_.new_attempt_id();
  std::vector<wire::Seed> seeds = mode_.make_seeds(*plan_, contacts_);
  for (AgentIndex agent = 0; agent < states_.size(); ++agent) {
    states_[agent].digests_due = seeds[agent].comparisons_size();
    states_[agent].ready.reset();
    states_[agent].cells_visited = 0;
    states_[agent].report.reset();
    wire::ToAgent message;
    *message.mutable_seed() = std::move(seeds[agent]);
    message.mutable_seed()->set_attempt_id(attempt_id);
    send(agent, std::move(message));
  }
}

void Coordinator::conclude(wire::Outcome outcome) {
  outcome.set_attempts(attempts_made_);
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
  for (const wire::Assigned& assigned : outcome_->assignment()) {
    answers_[assigned.variable()] = &assigned;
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
  finish.set_error(outcome_->error());
  finish.set_values_withheld(outcome_->values_withheld());
  for (const wire::Variable& variable : members_[agent].declaration.variables()) {
    if (const auto answer = answers_.find(variable.name()); answer != answers_.end()) {
      *finish.add_assignment() = *answer->second;
    }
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
