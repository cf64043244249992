#include "coordinator/core/gathering.h"

#include <algorithm>
#include <array>

#include "common/base/text.h"
#include "coordinator/planner/limit_choice.h"

namespace asymdpop {
namespace {

constexpr std::size_t kSealingKeyBytes = 32;

bool needs_another_plan(const wire::Join& before, const wire::Join& now) {
  return before.memory_limit() != now.memory_limit() ||
         !std::ranges::equal(before.committee(), now.committee()) ||
         before.withholds_totals() != now.withholds_totals() ||
         before.declaration().SerializeAsString() != now.declaration().SerializeAsString();
}

}  // namespace

Gathering::Gathering(std::vector<wire::Peer> roster, const wire::Settings& settings, Send send)
    : roster_(std::move(roster)), settings_(settings), send_(std::move(send)) {
  seat(std::vector(roster_.size(), true));
}

void Gathering::seat(const std::vector<bool>& is_here) {
  states_.clear();
  members_.clear();
  contacts_.clear();
  absent_.Clear();
  for (std::size_t entry = 0; entry < roster_.size(); ++entry) {
    if (!is_here[entry]) {
      *absent_.Add() = name_of(entry);
      continue;
    }
    states_.push_back({.entry = entry});
    members_.push_back({.name = name_of(entry)});
    contacts_.push_back({.peer = roster_[entry]});
  }
  std::sort(absent_.begin(), absent_.end());
}

void Gathering::reopen(const std::vector<bool>& is_here, bool has_ended_well) {
  has_changed_ = !has_ended_well || !has_just(is_here);
  if (has_changed_) seat(is_here);
  for (AgentState& state : states_) state.phase = Phase::asked_again;
  has_begun_ = true;
  stop_waiting();
}

bool Gathering::has_just(const std::vector<bool>& is_here) const {
  return std::cmp_equal(std::ranges::count(is_here, true), states_.size()) &&
         std::ranges::all_of(states_, [&](const AgentState& one) { return is_here[one.entry]; });
}

std::optional<AgentIndex> Gathering::position_of(std::size_t entry) const {
  const auto found = std::ranges::lower_bound(states_, entry, {}, &AgentState::entry);
  if (found == states_.end() || found->entry != entry) return std::nullopt;
  return found - states_.begin();
}

bool Gathering::is_planned_as_reformed(AgentIndex agent) const {
  return takes_reformed_ && states_[agent].phase == Phase::reformed;
}

bool Gathering::none_is_before(Phase phase) const {
  return std::ranges::none_of(states_,
                              [phase](const AgentState& one) { return one.phase < phase; });
}

bool Gathering::is_any_withheld() const {
  return std::ranges::any_of(states_,
                             [](const AgentState& one) { return one.join.withholds_totals(); });
}

void Gathering::admit(AgentIndex agent, const wire::Join& join) {
  check_well_formed(join.declaration());
  expect(join.sealing_key().size() == kSealingKeyBytes, "its sealing key has the wrong length");
  AgentState& state = states_[agent];
  if (!std::ranges::equal(join.absent(), absent_)) return ask_to_join_again(state);
  has_changed_ = has_changed_ || needs_another_plan(state.join, join);
  state.join = join;
  const bool needs_reform = join.withholds_totals() || must_reform(join.declaration(), settings_);
  state.phase = needs_reform ? Phase::reform_due : Phase::joined;
  members_[agent].memory_limit = join.memory_limit();
  members_[agent].pinned_committee.assign(join.committee().begin(), join.committee().end());
  contacts_[agent].peer.set_address(join.address());
  contacts_[agent].sealing_key = join.sealing_key();
}

void Gathering::ask_for_forms() {
  has_begun_ = true;
  stop_waiting();
  if (has_changed_) check_joint_limits(members_as_joined(), settings_);
  // Those that share a limit must give it the same form, so all keep theirs unless one cannot.
  const bool keeps_forms = prunes_with_limits(settings_) && !is_any_withheld();
  wire::ToAgent request;
  request.mutable_reform()->set_form(form_for(settings_));
  for (AgentState& state : states_) {
    if (state.phase != Phase::reform_due) continue;
    state.phase = keeps_forms ? Phase::joined : Phase::reform_asked;
    if (!keeps_forms) send_(state.entry, request);
  }
}

bool Gathering::take_reformed(AgentIndex agent, const wire::Reformed& reformed) {
  AgentState& state = states_[agent];
  if (state.phase != Phase::reform_asked) return false;
  const wire::Declaration& declaration = reformed.declaration();
  check_well_formed(declaration);
  const bool has_totals =
      std::ranges::any_of(declaration.variables(), &wire::Variable::running_total);
  expect(reformed.form() == form_for(settings_) &&
             (reformed.form() != wire::TOTALS || declaration.limits().empty()) &&
             (reformed.form() != wire::NO_TOTALS || !has_totals),
         "its declaration is not in the form that was asked for");
  has_changed_ =
      has_changed_ || state.reformed.SerializeAsString() != declaration.SerializeAsString();
  state.reformed = declaration;
  state.phase = Phase::reformed;
  has_seen_totals_ = has_seen_totals_ || has_totals;
  return true;
}

std::vector<Member> Gathering::members_as_joined() const {
  std::vector<Member> members = members_;
  for (AgentIndex agent = 0; agent < states_.size(); ++agent) {
    members[agent].declaration = states_[agent].join.declaration();
  }
  return members;
}

void Gathering::choose_declarations(const PlanRequest& request,
                                    const std::atomic<bool>& is_hurried) {
  bool has_choice = false;
  for (AgentIndex agent = 0; agent < states_.size(); ++agent) {
    const AgentState& state = states_[agent];
    const bool is_reformed = state.phase == Phase::reformed;
    members_[agent].declaration = is_reformed ? state.reformed : state.join.declaration();
    has_choice = has_choice || is_reformed;
  }
  takes_reformed_ = !has_choice || form_for(settings_) != wire::SECURE_TOTALS ||
                    is_any_withheld() ||
                    !limits_are_cheaper(members_as_joined(), request, is_hurried);
  for (AgentIndex agent = 0; !takes_reformed_ && agent < states_.size(); ++agent) {
    members_[agent].declaration = states_[agent].join.declaration();
  }
}

bool Gathering::can_spare(std::span<const AgentIndex> agents) const {
  const auto is_optional = [this](AgentIndex agent) { return contacts_[agent].peer.optional(); };
  return std::ranges::all_of(agents, is_optional) &&
         states_.size() - agents.size() >= std::max(1U, settings_.at_least());
}

// Before the run has begun, it or others may still come.
void Gathering::lose(AgentIndex agent, const Error& cause) {
  if (!contacts_[agent].peer.optional()) throw Error(cause);
  if (has_begun_ && !can_spare(std::array{agent})) {
    throw failure("{}. The cluster needs at least {}, so it cannot go on without that one",
                  cause.what(), plural(states_.size(), "agent"));
  }
  states_[agent].phase = Phase::awaited;
}

std::vector<std::size_t> Gathering::leave_out_the_awaited() {
  std::vector<AgentIndex> awaited;  // They fall, so that removing one moves no other.
  for (AgentIndex agent = states_.size(); !waits_for_optional_ && agent-- > 0;) {
    if (is_awaited(agent)) awaited.push_back(agent);
  }
  if (awaited.empty() || !can_spare(awaited)) return {};
  std::vector<std::size_t> entries;
  for (const AgentIndex agent : awaited) {
    entries.push_back(entry_of(agent));
    *absent_.Add() = members_[agent].name;
    states_.erase(states_.begin() + agent);
    members_.erase(members_.begin() + agent);
    contacts_.erase(contacts_.begin() + agent);
  }
  std::sort(absent_.begin(), absent_.end());
  has_begun_ = has_changed_ = true;
  for (AgentState& state : states_) ask_to_join_again(state);
  return entries;
}

void Gathering::ask_to_join_again(AgentState& state) {
  state.phase = Phase::asked_again;
  wire::ToAgent message;
  *message.mutable_leave_out()->mutable_absent() = absent_;
  send_(state.entry, std::move(message));
}

}  // namespace asymdpop
