#pragma once

#include <deque>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "agent/core/agent_log.h"
#include "agent/core/dfs.h"
#include "agent/core/node.h"
#include "agent/core/port.h"

namespace asymdpop {

inline constexpr std::string_view kTheCoordinator = "the coordinator";

// An agent's nodes in one attempt: it runs their DFS, then the algorithm, and carries, checks and
// counts their messages.
class Attempt {
 public:
  // It borrows these from its agent.
  struct Services {
    AgentPort& port;
    AgentLog& log;
    Workspace& workspace;
    PairKeys& keys;
  };

  Attempt(std::uint32_t number, LocalPlan plan, const Algorithm& algorithm, Services services,
          bool measures_disclosure);
  Attempt(const Attempt&) = delete;
  Attempt& operator=(const Attempt&) = delete;

  void start();
  // Returns false, and does nothing, if an earlier message from `peer` is missing.
  bool receive(PeerIndex peer, PeerMessage message);

  // Returns the report once, when every node has its value.
  std::optional<wire::Report> take_report();

  const LocalPlan& plan() const { return plan_; }
  const Meters& meters() const { return meters_; }

 private:
  struct Delivery {
    Rank from = 0;
    Rank to = 0;
    Message message;
    std::string_view origin;  // This party's message is, or has led to, this one.
  };

  struct Hosted {
    const NodePlan& plan;
    Dfs dfs;
    std::unique_ptr<Node> node;   // It is made once the DFS is done.
    std::vector<Delivery> early;  // The node was not ready for these.
    std::optional<std::uint32_t> value;
  };

  struct Sequences {
    std::uint64_t sent = 0;
    std::uint64_t received = 0;
  };

  void check(PeerIndex peer, const PeerMessage& message) const;
  void on_behalf_of(std::string_view party, const std::function<void()>& step);
  void deliver_pending();
  void deliver(Delivery delivery);
  void keep_for_later(Hosted& hosted, Delivery delivery);
  void after_dfs_step(Hosted& hosted, const std::optional<Dfs::Token>& token);
  void let_node_act(Hosted& hosted, std::optional<Delivery> delivery);
  void send(Rank from, Rank to, Message message);

  std::uint32_t number_;
  LocalPlan plan_;
  const Algorithm& algorithm_;
  Services services_;
  Meters meters_;
  std::map<Rank, Hosted> hosted_;
  std::vector<Sequences> sequences_;  // There is one for each peer.
  std::deque<Delivery> pending_;
  std::string_view origin_ = kTheCoordinator;  // It has caused the step under way.
  wire::Counters counters_;
  Cost optimum_ = 0;
  std::size_t results_missing_ = 0;  // Each node owes a value, and a root an optimum too.
  bool has_started_ = false;
  bool has_reported_ = false;
};

}  // namespace asymdpop
