#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <vector>

#include "coordinator/core/coordinator.h"

namespace asymdpop {

// A coordinator that goes on after an answer. Once an agent has knocked, the last round is over and
// all that are needed are here, it begins a round of one of two kinds.
//
// - If the agents have kept their tables and only costs have changed, it resumes the attempt. Only
//   those that have knocked are told.
// - Otherwise all join again, as for a run. The plan and the links are kept where they still fit.
class StayingCoordinator : public Coordinator {
 public:
  // If it `is_prompted`, it begins a round only when it is asked to.
  StayingCoordinator(const std::vector<wire::Peer>& roster, const wire::Settings& settings,
                     AlgorithmTraits algorithm, CoordinatorPort& port, std::uint32_t last_round,
                     bool is_prompted);

  void receive(std::size_t entry, const wire::ToCoordinator& message) override;
  void stop_waiting() override;
  // The agent is gone until it knocks again.
  void lose(std::size_t entry, const Error& cause) override;
  // Asks for a round, as soon as the agents have had so many changes in all.
  void prompt(std::uint64_t changes);
  // Ends the round under way with `cause`, and begins no other.
  void close(const Error& cause);

 private:
  void take_knock(std::size_t entry, const wire::Knock& knock);
  bool is_round_due() const;
  void begin_round_if_due();
  void open();
  void resume(const std::set<std::size_t>& changed);
  bool has_room_to_reuse() const;
  void amend(std::span<wire::Seed> seeds) override;
  void take_ready(AgentIndex agent, const wire::Ready& ready) override;
  void take_report(AgentIndex agent, const wire::Report& report) override;
  void end_resumed_round_if_done();
  void conclude(wire::Outcome outcome) override;

  std::vector<wire::Peer> roster_;
  wire::Settings::Prune given_prune_;
  // These two have an entry for each of the roster.
  std::vector<bool> is_here_;
  std::vector<std::uint64_t> changes_;
  std::uint32_t highest_round_;  // No party has been in a later one.
  bool waits_for_optional_ = true;
  bool is_prompted_;
  std::optional<std::uint64_t> prompted_for_;
  bool is_closed_ = false;

  // These tell what the next round is for, and what it can build on.
  bool is_wanted_ = false;
  std::set<std::size_t> changed_;
  bool keeps_shape_ = true;
  bool has_ended_well_ = false;
  bool is_intact_ = false;  // No agent has lost its links or its attempt since it was seeded.
  bool reuses_ = false;

  // These serve while an attempt is resumed.
  bool is_resumed_ = false;
  std::set<AgentIndex> unready_;
  // A node is here while it was woken more often than it has decided, or less.
  std::map<Rank, int> owed_;
};

}  // namespace asymdpop
