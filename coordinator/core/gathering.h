#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "coordinator/core/seeds.h"
#include "coordinator/planner/plan.h"

namespace asymdpop {

// Who takes part in a run, and what each has declared.
//
// 1. The network knows an agent by its `entry` in the roster, and a plan by its position among
//    those that are present.
// 2. An agent that is left out does not come back in that round. All others then join again,
//    without its variables.
// 3. Once all have joined, those whose wide constraints do not suit the mode declare another form.
class Gathering {
 public:
  using Send = std::function<void(std::size_t entry, wire::ToAgent)>;

  // `settings` must outlive it.
  Gathering(std::vector<wire::Peer> roster, const wire::Settings& settings, Send send);

  const std::string& name_of(std::size_t entry) const { return roster_[entry].name(); }
  std::size_t entry_of(AgentIndex agent) const { return states_[agent].entry; }
  // Returns nothing if it was left out.
  std::optional<AgentIndex> position_of(std::size_t entry) const;
  const google::protobuf::RepeatedPtrField<std::string>& absent() const { return absent_; }

  // These have an entry for each agent that is present.
  const std::vector<Member>& members() const { return members_; }
  const std::vector<Contact>& contacts() const { return contacts_; }
  std::uint32_t pid_of(AgentIndex agent) const { return states_[agent].join.pid(); }
  bool is_awaited(AgentIndex agent) const { return states_[agent].phase == Phase::awaited; }
  bool is_planned_as_reformed(AgentIndex agent) const;

  bool have_all_joined() const { return none_is_before(Phase::reform_due); }
  bool is_complete() const { return none_is_before(Phase::joined); }
  // Tells whether just these entries are present.
  bool has_just(const std::vector<bool>& is_here) const;
  bool has_seen_totals() const { return has_seen_totals_; }
  // Tells, once, whether an earlier plan no longer fits.
  bool take_change() { return std::exchange(has_changed_, false); }

  // Begins another round, with the entries that are here, who are all to join again. Unless the
  // last one ended well and had the same, that counts as a change.
  void reopen(const std::vector<bool>& is_here, bool has_ended_well);

  // The first two throw ProtocolError if the message is malformed.
  void admit(AgentIndex agent, const wire::Join& join);
  // Returns false if it was not asked for. An agent that joins again may answer twice.
  bool take_reformed(AgentIndex agent, const wire::Reformed& reformed);
  // Requires that all have joined. Throws an Error if the mode cannot take their limits.
  void ask_for_forms();
  // Gives each member the declaration to plan for. Requires a complete gathering.
  void choose_declarations(const PlanRequest& request, const std::atomic<bool>& is_hurried);

  // From now on, the awaited agents are left out as soon as the run can spare them all.
  void stop_waiting() { waits_for_optional_ = false; }
  // Awaits the agent again, or throws an Error with `cause` if the run cannot do without it.
  void lose(AgentIndex agent, const Error& cause);
  // Returns the entries of those that it leaves out now.
  std::vector<std::size_t> leave_out_the_awaited();

 private:
  // `asked_again` has joined, but for other absent agents than the present ones.
  enum class Phase { awaited, asked_again, reform_due, reform_asked, joined, reformed };

  struct AgentState {
    std::size_t entry = 0;
    Phase phase = Phase::awaited;
    wire::Join join;
    wire::Declaration reformed;
  };

  void seat(const std::vector<bool>& is_here);
  bool none_is_before(Phase phase) const;
  bool is_any_withheld() const;  // Some agent has running totals that it has not declared.
  bool can_spare(std::span<const AgentIndex> agents) const;
  void ask_to_join_again(AgentState& state);
  std::vector<Member> members_as_joined() const;

  std::vector<wire::Peer> roster_;
  const wire::Settings& settings_;
  Send send_;
  std::vector<AgentState> states_;  // Their entries rise.
  std::vector<Member> members_;
  std::vector<Contact> contacts_;
  google::protobuf::RepeatedPtrField<std::string> absent_;  // They are sorted.
  bool waits_for_optional_ = true;
  bool has_begun_ = false;  // All have joined once, or some were left out.
  bool has_changed_ = false;
  bool has_seen_totals_ = false;
  bool takes_reformed_ = true;  // The plan is for what the agents declared when they were asked.
};

}  // namespace asymdpop
