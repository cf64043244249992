#include "coordinator/core/staying_coordinator.h"

#include <algorithm>
#include <nlohmann/json.hpp>
#include <numeric>
#include <utility>

namespace asymdpop {

StayingCoordinator::StayingCoordinator(const std::vector<wire::Peer>& roster,
                                       const wire::Settings& settings, AlgorithmTraits algorithm,
                                       CoordinatorPort& port, std::uint32_t last_round,
                                       bool is_prompted)
    : Coordinator(roster, settings, algorithm, port, std::nullopt),
      roster_(roster),
      given_prune_(settings.prune()),
      is_here_(roster.size()),
      changes_(roster.size()),
      highest_round_(last_round),
      is_prompted_(is_prompted) {
  outcome_.emplace();  // There is one whenever no round is under way.
}

void StayingCoordinator::receive(std::size_t entry, const wire::ToCoordinator& message) {
  const std::string& name = roster_[entry].name();
  if (message.has_knock()) return take_knock(entry, message.knock());
  if (message.has_bye()) return lose(entry, failure("agent {} has left", name));
  if (!is_here_[entry]) return;
  const bool is_in_trouble = message.has_failure() || !message.join().reason().empty();
  if (is_in_trouble) is_intact_ = false;
  if (outcome_) return;
  if (message.round() == round_ || message.has_progress()) {
    return Coordinator::receive(entry, message);
  }
  if (!is_in_trouble || !is_resumed_ || !gathering_.position_of(entry)) return;
  is_wanted_ = true;
  abort(failure("agent {} had lost its tables; another round follows", name));
}

void StayingCoordinator::take_knock(std::size_t entry, const wire::Knock& knock) {
  // An agent could otherwise use up the numbers.
  constexpr std::uint32_t kHighestToBelieve = 1U << 31;
  if (knock.is_outside() && is_here_[entry] && !outcome_) {
    lose(entry, failure("agent {} has restarted or lost a link", roster_[entry].name()));
  }
  if (knock.is_outside()) {
    is_here_[entry] = true;
    is_intact_ = false;
  }
  highest_round_ = std::max(highest_round_, std::min(knock.last_round(), kHighestToBelieve));
  changes_[entry] = knock.changes();
  changed_.insert(entry);
  keeps_shape_ = keeps_shape_ && knock.keeps_shape() && gathering_.position_of(entry);
  is_wanted_ = true;
  begin_round_if_due();
}

void StayingCoordinator::stop_waiting() {
  waits_for_optional_ = false;
  begin_round_if_due();
}

void StayingCoordinator::lose(std::size_t entry, const Error& cause) {
  if (!is_here_[entry]) return;
  is_here_[entry] = false;
  if (!gathering_.position_of(entry)) return;
  is_intact_ = false;
  if (!outcome_) return Coordinator::lose(entry, cause);
  is_wanted_ = is_wanted_ || roster_[entry].optional();
  note(cause.what());
  begin_round_if_due();
}

void StayingCoordinator::prompt(std::uint64_t changes) {
  prompted_for_ = changes;
  begin_round_if_due();
}

void StayingCoordinator::close(const Error& cause) {
  is_closed_ = true;
  abort(cause);
}

bool StayingCoordinator::is_round_due() const {
  if (!outcome_ || is_closed_) return false;
  if (is_prompted_ ? prompted_for_ != std::reduce(changes_.begin(), changes_.end()) : !is_wanted_) {
    return false;
  }
  for (std::size_t entry = 0; entry < roster_.size(); ++entry) {
    if (!is_here_[entry] && (waits_for_optional_ || !roster_[entry].optional())) return false;
  }
  return std::cmp_greater_equal(std::ranges::count(is_here_, true),
                                std::max(1U, settings_.at_least()));
}

void StayingCoordinator::begin_round_if_due() {
  if (!is_round_due()) return;
  const std::set<std::size_t> changed = std::exchange(changed_, {});
  is_intact_ = is_intact_ && has_ended_well_ && gathering_.has_just(is_here_);
  is_resumed_ = std::exchange(keeps_shape_, true) && is_intact_ && reuses_;
  round_ = ++highest_round_;
  outcome_.reset();
  prompted_for_.reset();
  log_error_.reset();
  is_wanted_ = waits_for_optional_ = has_pruned_ = is_hurried_ = false;
  attempts_lost_ = 0;
  try {
    log_ = port_.begin_round(round_);
  } catch (const Error& error) {
    log_error_ = error;
  }
  guarded([&] { is_resumed_ ? resume(changed) : open(); });
}

void StayingCoordinator::open() {
  gathering_.reopen(is_here_, has_ended_well_);
  // A mode has what it has found out about the costs, so only its plan can go on.
  last_plan_ = mode_ ? std::optional(mode_->plan()) : std::nullopt;
  mode_.reset();
  settings_.set_prune(given_prune_);
  states_.assign(gathering_.members().size(), {});
  attempts_made_ = 0;
  is_on_trial_ = false;
  best_before_.reset();
  standing_.clear();
  wire::ToAgent message;
  *message.mutable_open()->mutable_absent() = gathering_.absent();
  message.mutable_open()->set_keeps_links(is_intact_);
  for (AgentIndex agent = 0; agent < states_.size(); ++agent)
    send(gathering_.entry_of(agent), message);
}

void StayingCoordinator::resume(const std::set<std::size_t>& changed) {
  attempts_made_ = 1;
  log_plan();
  for (AgentState& state : states_) {
    state.report->clear_counters();
    state.cells_visited = 0;
  }
  unready_.clear();
  for (const std::size_t entry : changed) unready_.insert(gathering_.position_of(entry).value());
  const Placement& placement = mode_->plan().placement;
  wire::ToAgent message;
  wire::Resume& request = *message.mutable_resume();
  owed_.clear();
  for (Rank node = 0; node < placement.tree.size(); ++node) {
    if (!unready_.contains(placement.agent[node])) continue;
    request.add_sources(node);
    owed_[placement.tree.root[node]] = 1;
  }
  for (const std::size_t entry : changed) send(entry, message);
  end_resumed_round_if_done();
}

// New tables arrive while the old ones are still held, so there must be room for all twice.
bool StayingCoordinator::has_room_to_reuse() const {
  const Plan& plan = mode_->plan();
  double on_host = 0;
  for (AgentIndex agent = 0; agent < plan.memory.size(); ++agent) {
    const double bytes = 2 * plan.forecast.agents[agent].all_table_bytes;
    if (bytes > static_cast<double>(plan.memory[agent].table_budget)) return false;
    on_host += bytes;
  }
  return plan.placement.cuts.empty() &&
         (settings_.host_memory() == 0 || on_host <= static_cast<double>(settings_.host_memory()));
}

void StayingCoordinator::amend(std::span<wire::Seed> seeds) {
  const bool can_reuse = mode_->plan().algorithm().can_reuse;
  reuses_ = can_reuse && has_room_to_reuse();
  if (can_reuse && !reuses_ && !is_plan_kept_) {
    note("the memory limit leaves no room to keep the tables, so each round computes all of them");
  }
  const bool keeps_links = is_intact_ && is_plan_kept_ && attempts_made_ == 1;
  for (wire::Seed& seed : seeds) {
    seed.set_reuses(reuses_);
    seed.set_keeps_links(keeps_links);
  }
  is_resumed_ = false;
  is_intact_ = true;
}

void StayingCoordinator::take_ready(AgentIndex agent, const wire::Ready& ready) {
  if (!is_resumed_) return Coordinator::take_ready(agent, ready);
  expect(unready_.erase(agent) == 1 && ready.digests_size() == states_[agent].digests_due,
         "it is ready unasked, or lacks a digest");
  states_[agent].ready = ready;
  end_resumed_round_if_done();
}

// A child's report may overtake its parent's. The parent is then still owed, so the count cannot
// come to nothing too soon.
void StayingCoordinator::take_report(AgentIndex agent, const wire::Report& report) {
  if (!is_resumed_) return Coordinator::take_report(agent, report);
  mode_->check_report(agent, report);
  states_[agent].report = report;
  const Placement& placement = mode_->plan().placement;
  const PseudoTree& tree = placement.tree;
  const auto own = [&](Rank node) {
    expect(node < tree.size() && placement.agent[node] == agent,
           "it reports on another agent's node");
    return node;
  };
  const auto count = [this](Rank node, int step) {
    if ((owed_[node] += step) == 0) owed_.erase(node);
  };
  for (const Rank node : report.decided()) count(own(node), -1);
  for (const Rank node : report.woken()) {
    own(node < tree.size() ? tree.parent[node] : kNowhere);
    count(node, 1);
  }
  for (const Rank node : report.turned()) {
    count(tree.root[own(node)], -1);
    count(node, 1);
  }
  end_resumed_round_if_done();
}

void StayingCoordinator::end_resumed_round_if_done() {
  if (!unready_.empty() || !owed_.empty()) return;
  compare_digests();
  combine_reports();
}

void StayingCoordinator::conclude(wire::Outcome outcome) {
  Coordinator::conclude(std::move(outcome));
  has_ended_well_ = outcome_->error().empty();
  log_.reset();
  log_error_.reset();
  begin_round_if_due();
}

}  // namespace asymdpop
