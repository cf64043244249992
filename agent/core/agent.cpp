#include "agent/core/agent.h"

#include <algorithm>
#include <functional>
#include <utility>

#include "agent/core/tree_attempt.h"
#include "common/base/text.h"
#include "common/expression/limits/absence.h"
#include "common/expression/limits/forms.h"
#include "common/problem/declaration.h"

namespace asymdpop {
namespace {

// An agent keeps a few bytes for each variable of the run, and that must be a small part of all.
constexpr std::uint64_t kLeastBytesPerVariable = 64;

// An agent could take its answer, drop out and come back with other costs. One repeat allows for a
// true fault at that moment.
constexpr std::uint32_t kMostSecureAnswers = 2;

void check_finish(const wire::Finish& finish) {
  const wire::Standing& standing = finish.best().standing();
  expect(standing.decimals() <= kMostDecimals && is_finite(standing.cost()) &&
             is_finite(standing.bound()),
         "its cost or its bound is out of range");
}

// Returns the coordinator's word with the values that its positions stand for.
wire::Finish with_values(wire::Finish finish, const Problem& share) {
  finish.clear_assignment();
  if (finish.status() != wire::OPTIMAL && !finish.has_best()) return finish;
  google::protobuf::RepeatedPtrField<wire::Assigned> assignment;
  for (const Variable& variable : share.variables) {
    if (variable.is_total) continue;
    const int index = assignment.size();
    if (index >= finish.positions_size() || finish.positions(index) >= variable.domain->size()) {
      return finish_for(failure(
          "the run ended without a value for '{}' as this agent declares it; have all parties run "
          "again",
          variable.name));
    }
    wire::Assigned& assigned = *assignment.Add();
    assigned.set_variable(variable.name);
    assigned.set_agent(variable.agent);
    *assigned.mutable_value() = to_wire((*variable.domain)[finish.positions(index)]);
  }
  if (finish.status() == wire::OPTIMAL) *finish.mutable_assignment() = assignment;
  if (finish.has_best()) *finish.mutable_best()->mutable_assignment() = assignment;
  return finish;
}

}  // namespace

wire::Finish finish_for(const Error& error) {
  wire::Finish finish;
  finish.set_status(to_wire(error.status()));
  finish.set_error(error.what());
  return finish;
}

wire::Failure failure_for(const std::exception& cause) {
  const Error error = as_error(cause);
  wire::Failure failure;
  failure.set_status(to_wire(error.status()));
  failure.set_error(error.what());
  failure.set_over_budget(dynamic_cast<const OverBudget*>(&cause) != nullptr);
  return failure;
}

Agent::Agent(Share share, AgentOptions options, std::span<const Algorithm> algorithms,
             AgentPort& port, Workspace& workspace, AgentLog log)
    : with_all_(share.problem),
      share_(std::move(share)),
      options_(std::move(options)),
      algorithms_(algorithms),
      port_(port),
      workspace_(workspace),
      log_(std::move(log)) {}

void Agent::join(const std::string& reason) {
  guarded("", [&] {
    leave_attempt();
    wire::ToCoordinator message;
    if (fatal_failure_) {  // The coordinator may have missed it.
      *message.mutable_failure() = *fatal_failure_;
      return send(std::move(message));
    }
    wire::Join& join = *message.mutable_join();
    const Problem& problem = share_.problem;
    join.set_withholds_totals(has_totals(problem));
    *join.mutable_declaration() =
        join.withholds_totals() ? declare(expression::without_totals(problem)) : declare(problem);
    join.set_address(options_.address);
    join.set_sealing_key(keys_.public_key());
    join.set_memory_limit(options_.memory_limit);
    join.set_pid(options_.pid);
    join.set_reason(reason);
    join.mutable_absent()->Add(absent_.begin(), absent_.end());
    for (const wire::CommitteeMember& pinned : options_.demands.committee) {
      join.add_committee(pinned.name());
    }
    send(std::move(message));
  });
}

void Agent::receive(const wire::ToAgent& message) {
  guarded(kTheCoordinator, [&] {
    if (message.has_finish()) check_finish(message.finish());
    if (message.has_finish()) return end(result_for(message.finish()), &message);
    log_.control(message);
    if (message.has_leave_out()) {
      // If nothing changes, its Join is on the way.
      if (fatal_failure_ || !leave_out(message.leave_out().absent())) return;
      return join("the run goes on without " + (absent_.empty() ? "nobody" : list_names(absent_)));
    }
    if (message.has_reform()) {
      if (!fatal_failure_) reform(message.reform().form());
      return;
    }
    if (message.has_seed()) {
      if (!fatal_failure_) begin_attempt(message.attempt(), message.seed());
      return;
    }
    expect(message.has_start() || message.has_task(), "it is of an unknown kind");
    if (attempt_ == nullptr || message.attempt() != attempt_number_) return;
    if (message.has_task()) {
      attempt_->take_task(message.task());
    } else {
      attempt_->start();
    }
    tell_coordinator();
  });
}

void Agent::receive(PeerIndex peer, PeerMessage message) {
  if (attempt_ == nullptr) return;
  const std::string sender = attempt_->plan().peers.at(peer);
  guarded(sender, [&] {
    if (attempt_->receive(peer, std::move(message))) return tell_coordinator();
    join(fmt::format("a message from {} was lost", sender));
  });
}

void Agent::note(const std::string& text) {
  guarded("", [&] { log_.note(text); });
}

void Agent::fail(const wire::Failure& failure) {
  if (finish_ || fatal_failure_) return;
  leave_attempt();
  wire::ToCoordinator message;
  *message.mutable_failure() = failure;
  if (!failure.over_budget()) fatal_failure_ = failure;
  try {
    send(std::move(message));
  } catch (const Error& from_log) {
    fail(failure_for(from_log));
  }
}

void Agent::give_up(const Error& error) {
  if (!finish_) end(finish_for(error), nullptr);
}

void Agent::guarded(std::string_view sender, const std::function<void()>& action) {
  if (finish_) return;
  try {
    action();
  } catch (const Cancelled&) {
    leave_attempt();
  } catch (const ProtocolError& violation) {
    fail(failure_for(bad_message(sender, violation)));
  } catch (const std::exception& cause) {
    fail(failure_for(cause));
  }
}

// Returns whether that is a change.
bool Agent::leave_out(const google::protobuf::RepeatedPtrField<std::string>& absent) {
  if (std::ranges::equal(absent, absent_)) return false;
  take_share(absent);
  return true;
}

void Agent::take_share(const google::protobuf::RepeatedPtrField<std::string>& absent) {
  const std::vector<std::string> names(absent.begin(), absent.end());
  expect(std::ranges::adjacent_find(names, std::greater_equal()) == names.end() &&
             std::ranges::count(names, share_.agent) == 0,
         "its absent agents are not in order, or include this one");
  check_absent(options_.demands, names);
  leave_attempt();
  last_meters_ = Meters();  // They refer to the functions as they were.
  share_.problem = expression::without_agents(with_all_, names);
  absent_ = names;
  reformed_.reset();
  attempt_is_reformed_ = false;
  own_result_.reset();
}

Problem Agent::in_form(wire::Form form, const Problem& problem) {
  if (form == wire::NO_TOTALS) return expression::for_search(problem);
  return form == wire::TOTALS ? expression::with_running_totals(problem)
                              : expression::for_secure_elimination(problem);
}

void Agent::reform(wire::Form form) {
  expect(wire::Form_IsValid(form), "it asks for an unknown form");
  leave_attempt();
  if (options_.demands.hides_limits && form != wire::NO_TOTALS) {
    throw bad_input(
        "its file demands that its limits stay hidden, and running totals would show them "
        "roughly; start the coordinator with --search");
  }
  if (!reformed_ || reformed_->first != form) {
    last_meters_ = Meters();  // They may refer to the functions of another form.
    try {
      reformed_.emplace(form, Share{share_.agent, in_form(form, share_.problem)});
    } catch (const Error& error) {
      private_error_ = error;
      throw Error(error.status(), form == wire::NO_TOTALS
                                      ? "one of its constraints is neither a limit nor fits a "
                                        "table; its own error names it, and says what to write"
                                      : "one of its constraints, which its own error names, is too "
                                        "large for running totals; try --search");
    }
  }
  wire::ToCoordinator message;
  message.mutable_reformed()->set_form(form);
  *message.mutable_reformed()->mutable_declaration() = declare(reformed_->second.problem);
  send(std::move(message));
}

void Agent::begin_attempt(std::uint32_t number, const wire::Seed& seed) {
  leave_attempt();
  attempt_number_ = number;
  own_result_.reset();
  expect(!seed.secure() || std::ranges::equal(seed.secure_terms().absent(), absent_),
         "it names other absent agents than were left out");
  check_demands(options_.demands, share_.agent, seed);
  // The result of each attempt may tell a party something, so the coordinator is not left to count.
  if (seed.secure() && ++secure_attempts_ > kMostAttempts) {
    throw failure("it was given more than {} attempts; see why in the coordinator's log",
                  kMostAttempts);
  }
  if (secure_answers_ >= kMostSecureAnswers) {
    throw failure(
        "it takes no further attempt, since the committee has answered {} times and each answer "
        "tells about the costs; see in the coordinator's log who joined again before you repeat "
        "the run",
        secure_answers_);
  }
  const auto algorithm = std::ranges::find_if(algorithms_, [&seed](const Algorithm& one) {
    return one.traits.name == seed.algorithm() && one.traits.privacy == privacy_of(seed) &&
           one.traits.prunes == seed.pruned();
  });
  expect(algorithm != algorithms_.end(),
         "it names an algorithm that this version does not have in that privacy mode");
  expect(seed.table_budget() <= options_.memory_limit, "it allows more than the memory limit");
  expect(seed.variable_count() <= options_.memory_limit / kLeastBytesPerVariable,
         "it has more variables than the memory limit allows");
  workspace_.budget.set_limit(seed.table_budget());
  expect(seed.reformed() ? reformed_.has_value() : !has_totals(share_.problem),
         "it is for a form that the agent has not declared");
  if (attempt_is_reformed_ != seed.reformed()) last_meters_ = Meters();
  attempt_is_reformed_ = seed.reformed();
  const Share& share = share_of_attempt();
  expect(seed.secure() || seed.pruned() || terms_by_limit(share.problem).empty(),
         "it leaves the agent's limits out");
  LocalPlan plan = read_seed(seed, share, algorithm->traits, workspace_);
  log_.attempt(number, share, plan, absent_);
  const AttemptSetup setup{
      number, round_, *algorithm, share, options_.link_key,   options_.measures_disclosure,
      port_,  log_,   workspace_, keys_, *options_.randomness};
  attempt_ = algorithm->make_attempt != nullptr
                 ? algorithm->make_attempt(setup, std::move(plan))
                 : std::make_unique<TreeAttempt>(setup, std::move(plan));
  wire::ToCoordinator message;
  *message.mutable_ready() = attempt_->ready();
  send(std::move(message));
}

void Agent::leave_attempt() {
  if (attempt_ == nullptr) return;
  last_meters_ = attempt_->meters();
  if (attempt_->may_have_answered()) ++secure_answers_;
  attempt_.reset();
}

void Agent::end(wire::Finish finish, const wire::ToAgent* message) {
  leave_attempt();
  finish_ = wind_up(std::move(finish), message);
}

wire::Finish Agent::wind_up(wire::Finish finish, const wire::ToAgent* message) {
  if (private_error_) finish = finish_for(*private_error_);
  if (finish.absent().empty()) finish.mutable_absent()->Add(absent_.begin(), absent_.end());
  try {
    if (message != nullptr) log_.control(*message);
    if (message != nullptr && round_ == 0) {
      wire::ToCoordinator bye;
      bye.mutable_bye();
      send(std::move(bye));
    }
    log_.end(finish, share_of_attempt(), meters().disclosure);
  } catch (const Error& from_log) {
    finish = finish_for(from_log);
  }
  finish.set_round(round_);
  return finish;
}

wire::Finish Agent::result_for(const wire::Finish& from_coordinator) {
  // An agent that restarts after the run has not been told yet.
  if (!own_result_ && !from_coordinator.positions().empty()) leave_out(from_coordinator.absent());
  if (exit_code(from_wire(from_coordinator.status())) != 0) {
    wire::Finish failed = from_coordinator;
    if (options_.demands.needs_committee()) failed.clear_best();
    return with_values(std::move(failed), share_.problem);
  }
  if (own_result_) return *own_result_;
  if (!from_coordinator.values_withheld() && !options_.demands.needs_committee()) {
    return with_values(from_coordinator, share_.problem);
  }
  return finish_for(
      failure("the run ended without the committee's answer to this agent, which takes none from "
              "the coordinator; have all parties run again"));
}

void Agent::tell_coordinator() {
  for (wire::Finding& finding : attempt_->take_findings()) {
    wire::ToCoordinator message;
    *message.mutable_finding() = std::move(finding);
    send(std::move(message));
  }
  if (std::optional<wire::Report> report = attempt_->take_report()) {
    own_result_ = attempt_->own_result();
    wire::ToCoordinator message;
    *message.mutable_report() = std::move(*report);
    send(std::move(message));
  }
}

// The message leaves even if the log fails.
void Agent::send(wire::ToCoordinator message) {
  message.set_attempt(attempt_number_);
  message.set_round(round_);
  message.set_sequence(++messages_sent_);
  try {
    log_.control(message);
  } catch (const Error&) {
    port_.send(std::move(message));
    throw;
  }
  port_.send(std::move(message));
}

}  // namespace asymdpop
