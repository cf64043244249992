#pragma once

#include <functional>
#include <optional>
#include <utility>
#include <vector>

#include "agent/core/agent.h"
#include "agent/core/round_allowance.h"

namespace asymdpop {

struct StayingOptions {
  std::uint32_t last_round = 0;
  // It may throw an Error, which fails the round.
  std::function<AgentLog(std::uint32_t round)> open_log = [](std::uint32_t) { return AgentLog(); };
  // It hears each round's result, with the share that was solved, and must not throw.
  std::function<void(const wire::Finish&, const Share&)> on_round;
  std::function<void(const std::string&)> on_note;
  RoundAllowance::Now now = RoundAllowance::Clock::now;
};

// An agent that goes on after an answer. Its share changes only as a round begins, so a change
// waits until then, and the agent knocks for one.
//
// A round begins with an Open, to which it joins as to a run. Or it goes on in the attempt of the
// last, and begins for this agent with whatever first names it: a Resume, a peer's message, or just
// the Finish.
class StayingAgent : public Agent {
 public:
  StayingAgent(Share share, AgentOptions options, std::span<const Algorithm> algorithms,
               AgentPort& port, Workspace& workspace, StayingOptions staying);

  void change(Problem share);
  // Call it now and then. It knocks if it had no round to spare, and now has one.
  void look_at_clock();

  void greet(const std::string& reason) override;
  void join(const std::string& reason) override;
  void receive(const wire::ToAgent& message) override;
  void receive(PeerIndex peer, PeerMessage message) override;
  void fail(const wire::Failure& failure) override;

 private:
  enum class Phase { outside, in_round, between_rounds };

  void take_control(const wire::ToAgent& message);
  void begin_round(std::uint32_t round, bool takes_part);
  void log_kept_attempt();
  void resume(const wire::ToAgent& message);
  // Returns the next share as the attempt would have it, if only costs differ.
  std::optional<Problem> next_for_attempt() const;
  void knock();
  void end(wire::Finish finish, const wire::ToAgent* message) override;

  StayingOptions staying_;
  RoundAllowance allowance_;
  Phase phase_ = Phase::outside;
  std::optional<Problem> next_;
  std::uint64_t changes_ = 0;
  bool is_knock_due_ = false;
  // These peers have begun a round while the Finish of an earlier one is still on its way.
  std::vector<std::pair<PeerIndex, PeerMessage>> early_;
};

}  // namespace asymdpop
