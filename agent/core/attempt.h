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
  // What it borrows from its agent.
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
  // Returns false, and does nothing, if an earlier letter from `peer` is missing.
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
    std::string_view origin;  // The party whose message this is, or led to this.
  };

  struct Hosted {
    const NodePlan& plan;
    Dfs dfs;
    std::unique_ptr<Node> node;   // Once the DFS is done.
    std::vector<Delivery> early;  // What the node was not ready for.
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
  std::vector<Sequences> sequences_;  // By peer.
  std::deque<Delivery> pending_;
  std::string_view origin_ = kTheCoordinator;  // Of the step under way.
  wire::Counters counters_;
  Cost optimum_ = 0;
  std::size_t results_missing_ = 0;  // A value per node, and an optimum per root.
  bool has_started_ = false;
  bool has_reported_ = false;
};

}  // namespace asymdpop
