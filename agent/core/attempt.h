#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "agent/core/agent_log.h"
#include "agent/core/node.h"
#include "agent/core/port.h"
#include "common/sharing/randomness.h"

namespace asymdpop {

inline constexpr std::string_view kTheCoordinator = "the coordinator";

// What an attempt borrows from its agent.
struct AttemptSetup {
  std::uint32_t number = 0;
  const std::uint32_t& round;  // It is 0 unless the agent stays.
  const Algorithm& algorithm;
  const Share& share;
  const std::string& link_key;  // Its peers know it by this public key.
  bool measures_disclosure = false;
  AgentPort& port;
  AgentLog& log;
  Workspace& workspace;
  PairKeys& keys;
  sharing::Randomness& randomness;
};

// An agent's work from one seed to its report. This class numbers, logs and counts the messages
// between agents; a subclass gives them their meaning.
class Attempt {
 public:
  Attempt(const AttemptSetup& setup, LocalPlan plan);
  Attempt(const Attempt&) = delete;
  Attempt& operator=(const Attempt&) = delete;
  virtual ~Attempt() = default;

  virtual wire::Ready ready() { return {}; }
  void start();
  // Returns false, and does nothing, if an earlier message from `peer` is missing.
  bool receive(PeerIndex peer, PeerMessage message);
  // Throws ProtocolError unless the algorithm is one that the coordinator gives tasks to.
  virtual void take_task(const wire::Task& task);
  std::vector<wire::Finding> take_findings() { return std::exchange(findings_, {}); }
  // Returns the report once, when the agent has done its part.
  std::optional<wire::Report> take_report();
  // After the report, this returns the agent's result if it does not depend on the coordinator.
  virtual std::optional<wire::Finish> own_result() const { return std::nullopt; }
  // Tells whether a committee may have shown anyone an answer, or that there is none.
  virtual bool may_have_answered() const { return false; }

  // Tells whether it can serve another round. The next three require that.
  virtual bool can_resume() const { return false; }
  virtual void begin_round() {}
  virtual void log_positions() const {}
  // Its share has the same shape as before, but may have other costs.
  virtual void resume(const wire::Resume& /*request*/) {}

  const LocalPlan& plan() const { return plan_; }
  const Meters& meters() const { return meters_; }

 protected:
  virtual void begin() = 0;
  // Throws ProtocolError unless the message is safe to log.
  virtual void check(PeerIndex peer, const PeerMessage& message) const = 0;
  // A message may come before `begin` is called.
  virtual void take(PeerIndex peer, PeerMessage message) = 0;
  // Returns nothing while there is more to do.
  virtual std::optional<wire::Report> make_report() const = 0;

  // Completes the message's header, and sends it.
  void post(PeerIndex peer, PeerMessage message);
  void reset_counters();

  const AttemptSetup setup_;
  const LocalPlan plan_;
  Meters meters_;
  std::vector<wire::Finding> findings_;  // These are yet to go to the coordinator.
  bool has_reported_ = false;

 private:
  struct Sequences {
    std::uint64_t sent = 0;
    std::uint64_t received = 0;
  };

  std::vector<Sequences> sequences_;  // There is one for each peer.
  wire::Counters traffic_;
  bool has_started_ = false;
};

}  // namespace asymdpop
