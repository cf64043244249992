#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "agent/core/attempt.h"
#include "agent/core/demands.h"
#include "agent/core/pair_keys.h"
#include "common/problem/share.h"

namespace asymdpop {

struct AgentOptions {
  std::string address;  // Its peers reach it here, unless it only dials out.
  std::uint32_t pid = 0;
  std::uint64_t memory_limit = 0;
  bool measures_disclosure = false;
  std::string link_key;  // Its peers know it by this public key.
  Demands demands;
  sharing::Randomness* randomness = &sharing::Randomness::of_system();
};

wire::Finish finish_for(const Error& error);
wire::Failure failure_for(const std::exception& cause);

// One agent, as a state machine that the network runtime and the simulator drive alike. No input
// makes it throw: what goes wrong becomes a Failure for the coordinator.
class Agent {
 public:
  // `algorithms`, `port` and `workspace` must outlive it.
  Agent(Share share, AgentOptions options, std::span<const Algorithm> algorithms, AgentPort& port,
        Workspace& workspace, AgentLog log);
  virtual ~Agent() = default;

  // Opens a conversation with the coordinator. `reason` is empty the first time.
  virtual void greet(const std::string& reason) { join(reason); }
  // Asks for a new attempt and leaves the present one.
  virtual void join(const std::string& reason);
  virtual void receive(const wire::ToAgent& message);
  virtual void receive(PeerIndex peer, PeerMessage message);

  void note(const std::string& text);
  // Leaves the attempt and has the coordinator end the run.
  virtual void fail(const wire::Failure& failure);
  // Ends without the coordinator's word.
  void give_up(const Error& error);

  // This is set once the run is over for this agent.
  const std::optional<wire::Finish>& finish() const { return finish_; }
  // Returns the meters of the present attempt, or of the last one.
  const Meters& meters() const { return attempt_ ? attempt_->meters() : last_meters_; }

 protected:
  void guarded(std::string_view sender, const std::function<void()>& action);
  const Share& share_of_attempt() const {
    return attempt_is_reformed_ ? reformed_.value().second : share_;
  }
  bool leave_out(const google::protobuf::RepeatedPtrField<std::string>& absent);
  // Makes its share of `with_all_`, and forgets all that it had made of the last.
  void take_share(const google::protobuf::RepeatedPtrField<std::string>& absent);
  static Problem in_form(wire::Form form, const Problem& problem);
  void reform(wire::Form form);
  void begin_attempt(std::uint32_t number, const wire::Seed& seed);
  void leave_attempt();
  // `message` is the coordinator's, if it ended the run.
  virtual void end(wire::Finish finish, const wire::ToAgent* message);
  // Ends the log, and returns the result for the user.
  wire::Finish wind_up(wire::Finish finish, const wire::ToAgent* message);
  wire::Finish result_for(const wire::Finish& from_coordinator);
  void tell_coordinator();
  void send(wire::ToCoordinator message);

  Problem with_all_;  // This is its share as long as nobody is absent.
  std::vector<std::string> absent_;
  Share share_;
  std::optional<std::pair<wire::Form, Share>> reformed_;
  bool attempt_is_reformed_ = false;
  AgentOptions options_;
  std::span<const Algorithm> algorithms_;
  AgentPort& port_;
  Workspace& workspace_;
  AgentLog log_;
  PairKeys keys_;
  std::uint32_t round_ = 0;  // Only an agent that stays has rounds.
  std::uint32_t attempt_number_ = 0;
  std::uint32_t secure_attempts_ = 0;
  std::uint32_t secure_answers_ = 0;  // So many of those may have given some agent an answer.
  std::uint64_t messages_sent_ = 0;
  std::unique_ptr<Attempt> attempt_;
  Meters last_meters_;
  std::optional<wire::Finish> own_result_;  // It is of the latest attempt, and outlasts that.
  std::optional<wire::Failure> fatal_failure_;
  std::optional<Error> private_error_;  // It names what the failure must not.
  std::optional<wire::Finish> finish_;
};

}  // namespace asymdpop
