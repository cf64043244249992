#pragma once

#include <deque>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "agent/core/attempt.h"
#include "agent/core/dfs.h"

namespace asymdpop {

// An attempt with a node for each of the agent's variables. It runs their DFS and then the
// algorithm, and carries and checks their messages.
class TreeAttempt : public Attempt {
 public:
  TreeAttempt(const AttemptSetup& setup, LocalPlan plan);

  wire::Ready ready() override;

 protected:
  using Step = std::function<void(Node&, Effects&)>;

  // Returns null unless the agent hosts that node, and its DFS is done.
  Node* find_node(Rank rank) const;
  // Has such a node take a step on the coordinator's word, and delivers what follows from it.
  void prompt(Rank rank, const Step& step);
  // Keeps the value and the optimum that a step has given, if any. A node gives each once, unless
  // they are forgotten.
  virtual void take_results(Rank rank, const Effects& effects);
  void forget_results(Rank rank);
  std::optional<wire::Report> make_report() const override;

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
    Cost optimum = 0;
  };

  void begin() override;
  void check(PeerIndex peer, const PeerMessage& message) const override;
  void take(PeerIndex peer, PeerMessage envelope) override;

  void on_behalf_of(std::string_view party, const std::function<void()>& step);
  void deliver_pending();
  void deliver(Delivery delivery);
  void keep_for_later(Hosted& hosted, Delivery delivery);
  void after_dfs_step(Hosted& hosted, const std::optional<Dfs::Token>& token);
  void let_node_act(Hosted& hosted, const Step& step);
  void send(Rank from, Rank to, Message message);

  std::map<Rank, Hosted> hosted_;
  std::deque<Delivery> pending_;
  std::string_view origin_ = kTheCoordinator;  // It has caused the step under way.
  std::size_t results_missing_ = 0;            // Each node owes a value, and a root an optimum too.
};

}  // namespace asymdpop
