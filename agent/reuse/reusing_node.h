#pragma once

#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "agent/asymdpop/value_propagation.h"
#include "proto/asymdpop.pb.h"

namespace asymdpop {

// The paper's node in its first pass. A later pass begins at the sources, whose agents have new
// costs. The node is woken by its own agent or by a child, and learns from the list of sources whom
// else to wait for.
//
// A table that has only risen or fallen as a whole changes no choice above, so it is not sent. If
// that leaves nothing, and nobody above is waiting, the pass turns here and goes down again.
class ReusingNode : public Node {
 public:
  using Sources = google::protobuf::RepeatedField<std::uint32_t>;

  explicit ReusingNode(const NodeSetup& setup);

  void start(Effects& effects) override { go_on_if_complete(effects); }
  void receive(Rank from, Message message, Effects& effects) override;
  // Takes all its functions, in their order. Throws ProtocolError unless it is among the sources.
  void renew(std::vector<HeldFunction> functions, const Sources& sources, Effects& effects);

  const Position& position() const { return setup_.position; }
  bool has_turned() const { return has_turned_; }
  // Returns what its tables cost more than those that its parent has.
  Cost unsent_cost() const;

 private:
  enum class Phase { first_pass, gathering, awaiting_values, at_rest };

  struct Sent {
    Table table;
    Cost rise = 0;
  };

  // `from` is a child, or the node itself.
  void take_turn(Rank from, const Sources& sources);
  void go_on_if_complete(Effects& effects);
  wire::Renewal choose_what_to_send();
  bool is_awaited_above() const;
  void pass_values_down(Effects& effects);

  NodeSetup setup_;
  std::vector<HeldFunction> functions_;
  std::vector<HeldFunction> new_functions_;  // They are yet to be put in their slots.
  UtilityPropagation utility_;
  Phase phase_ = Phase::first_pass;
  Sources sources_;
  std::vector<Sent> sent_;
  Message values_;  // These came from above last.
  bool has_turned_ = false;
  std::set<Rank> awaited_;
  // A child is here with the values and the body that it last got, unless it waits for new ones.
  std::map<Rank, std::pair<Assignment, std::string>> told_;
};

}  // namespace asymdpop
