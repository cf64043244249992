#include "agent/core/staying_agent.h"

#include "common/expression/limits/absence.h"
#include "common/problem/declaration.h"

namespace asymdpop {
namespace {

std::string shape_of(const Problem& share) {
  wire::Declaration declaration = declare(share);
  declaration.clear_decimals();
  return declaration.SerializeAsString();
}

}  // namespace

StayingAgent::StayingAgent(Share share, AgentOptions options, std::span<const Algorithm> algorithms,
                           AgentPort& port, Workspace& workspace, StayingOptions staying)
    : Agent(std::move(share), std::move(options), algorithms, port, workspace, AgentLog()),
      staying_(std::move(staying)),
      allowance_(options_.demands.rounds_per_day, staying_.now) {
  round_ = staying_.last_round;
}

void StayingAgent::change(Problem share) {
  next_ = std::move(share);
  ++changes_;
  is_knock_due_ = true;
  look_at_clock();
  if (is_knock_due_ && staying_.on_note)
    staying_.on_note("the change waits: " + allowance_.refusal());
}

void StayingAgent::look_at_clock() {
  if (is_knock_due_ && allowance_.has_room()) knock();
}

void StayingAgent::greet(const std::string& /*reason*/) {
  leave_attempt();
  early_.clear();
  log_ = AgentLog();
  phase_ = Phase::outside;
  knock();
}

void StayingAgent::join(const std::string& reason) {
  if (phase_ == Phase::in_round) return Agent::join(reason);
  if (phase_ == Phase::between_rounds) greet(reason);
}

void StayingAgent::fail(const wire::Failure& failure) {
  if (phase_ == Phase::in_round) return Agent::fail(failure);
  if (phase_ == Phase::between_rounds) greet(failure.error());
}

void StayingAgent::receive(const wire::ToAgent& message) {
  // This one turns the process away.
  if (message.round() == 0 && message.has_finish()) return Agent::receive(message);
  if (phase_ == Phase::outside && !message.has_open()) return;
  guarded(kTheCoordinator, [&] { take_control(message); });
  for (auto& [peer, held] : std::exchange(early_, {})) receive(peer, std::move(held));
}

void StayingAgent::take_control(const wire::ToAgent& message) {
  if (message.has_open() || message.has_seed()) early_.clear();
  if (message.round() > round_) {
    if (message.has_open()) leave_attempt();
    begin_round(message.round(), /*takes_part=*/!message.has_finish());
    if (!message.has_resume()) log_kept_attempt();
  } else if (phase_ != Phase::in_round || message.round() < round_) {
    return;
  }
  if (message.has_resume()) return resume(message);
  if (message.seed().secure()) allowance_.bound_as_secure();
  if (!message.has_open()) return Agent::receive(message);
  log_.control(message);
  if (fatal_failure_) return;
  if (next_) with_all_ = *std::exchange(next_, std::nullopt);
  is_knock_due_ = false;
  take_share(message.open().absent());
  Agent::join("");
}

void StayingAgent::receive(PeerIndex peer, PeerMessage message) {
  if (attempt_ == nullptr) return;
  const std::uint32_t round = message.head.round();
  guarded(std::string(attempt_->plan().peers.at(peer)), [&] {
    if (phase_ == Phase::between_rounds && round == round_ + 1) {
      begin_round(round, /*takes_part=*/true);
      log_kept_attempt();
    }
    if (round > round_) {
      expect(early_.size() < attempt_->plan().variables.size(), "it is far ahead of its round");
      early_.emplace_back(peer, std::move(message));
    } else if (round == round_ && phase_ == Phase::in_round) {
      Agent::receive(peer, std::move(message));
    }
  });
}

void StayingAgent::begin_round(std::uint32_t round, bool takes_part) {
  if (attempt_ != nullptr && !attempt_->can_resume()) leave_attempt();
  if (attempt_ != nullptr) attempt_->begin_round();
  round_ = round;
  phase_ = Phase::in_round;
  secure_attempts_ = secure_answers_ = 0;
  own_result_.reset();
  fatal_failure_.reset();
  private_error_.reset();
  log_ = staying_.open_log(round);
  if (!takes_part) return;
  if (allowance_.has_room()) return allowance_.count();
  is_knock_due_ = true;
  private_error_ = failure("{}", allowance_.refusal());
  throw Error(*private_error_);
}

void StayingAgent::log_kept_attempt() {
  if (attempt_ == nullptr) return;
  log_.attempt(attempt_number_, share_of_attempt(), attempt_->plan(), absent_, /*is_resumed=*/true);
  attempt_->log_positions();
}

void StayingAgent::resume(const wire::ToAgent& message) {
  log_.control(message);
  // If it has left the attempt, its Join or its Failure is on the way.
  if (attempt_ == nullptr) return;
  expect(attempt_->can_resume(), "it resumes an attempt that has kept nothing");
  if (std::optional<Problem> renewed = next_for_attempt()) {
    with_all_ = *std::exchange(next_, std::nullopt);
    share_.problem = expression::without_agents(with_all_, absent_);
    if (attempt_is_reformed_) reformed_->second.problem = std::move(*renewed);
  }
  if (next_) knock();
  log_kept_attempt();
  wire::ToCoordinator ready;
  *ready.mutable_ready() = attempt_->ready();
  send(std::move(ready));
  attempt_->resume(message.resume());
  tell_coordinator();
}

std::optional<Problem> StayingAgent::next_for_attempt() const {
  if (!next_ || attempt_ == nullptr || !attempt_->plan().seed.reuses()) return std::nullopt;
  try {
    Problem next = expression::without_agents(*next_, absent_);
    if (attempt_is_reformed_) next = in_form(reformed_->first, next);
    const bool fits = decimals_of(next) <= attempt_->plan().decimals &&
                      shape_of(next) == shape_of(share_of_attempt().problem);
    return fits ? std::optional(std::move(next)) : std::nullopt;
  } catch (const Error&) {
    return std::nullopt;  // A new attempt will report it.
  }
}

void StayingAgent::knock() {
  is_knock_due_ = false;
  guarded("", [this] {
    wire::ToCoordinator message;
    wire::Knock& knock = *message.mutable_knock();
    knock.set_last_round(round_);
    knock.set_is_outside(phase_ == Phase::outside);
    knock.set_keeps_shape(next_for_attempt().has_value());
    knock.set_changes(changes_);
    send(std::move(message));
  });
}

void StayingAgent::end(wire::Finish finish, const wire::ToAgent* message) {
  if (message == nullptr || message->round() == 0) return Agent::end(std::move(finish), message);
  if (attempt_ != nullptr && !(attempt_->can_resume() && finish.error().empty())) leave_attempt();
  finish = wind_up(std::move(finish), message);
  phase_ = Phase::between_rounds;
  log_ = AgentLog();
  if (staying_.on_round) staying_.on_round(finish, {share_.agent, with_all_});
}

}  // namespace asymdpop
