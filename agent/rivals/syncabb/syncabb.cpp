#include "agent/rivals/syncabb/syncabb.h"

#include <algorithm>

#include "agent/rivals/search/chain_node.h"
#include "proto/syncabb.pb.h"

namespace asymdpop {
namespace syncabb {

enum : std::uint32_t { kCpa = kFirstChainType, kCpaBack, kPruned, kBacktrack };

class SyncAbbNode : public ChainNode {
 public:
  using ChainNode::ChainNode;

 private:
  // A CPA's cost is complete only when it has come back to the first node.
  Rank announcer() const override { return first(); }

  void begin_search(Effects& effects) override { extend({}, 0, effects); }

  void handle_own(Rank from, Message message, Effects& effects) override {
    if (message.type == kPruned || message.type == kBacktrack) {
      expect(is_assigned_ && (message.type == kPruned ? from <= self() : from == self() + 1),
             "it comes out of turn");
      lower_bound_to(body_of<wire::SyncAbbReturn>(message).bound());
      return assign_next_value(effects);
    }
    const auto body = body_of<wire::SyncAbbCpa>(message);
    lower_bound_to(body.bound());
    Assignment& cpa = message.assignment;
    if (message.type == kCpa) {
      expect(!is_assigned_ && from == first() && assigns_range(cpa, first(), self()),
             "its CPA comes out of turn");
      return extend(std::move(cpa), received_cost(body.cost()), effects);
    }
    expect(is_assigned_ && from == self() + 1 && cpa.size() > cpa_.size() &&
               assigns_range(cpa, first(), first() + cpa.size()) && cpa.rbegin()->first <= last(),
           "its CPA comes back out of turn");
    add_own_side(std::move(cpa), received_cost(body.cost()), effects);
  }

  void lower_bound_to(std::uint64_t bound) { bound_ = std::min(bound_, received_cost(bound)); }

  void extend(Assignment cpa, Cost cost, Effects& effects) {
    cpa_ = std::move(cpa);
    cost_before_ = cost;
    next_value_ = 0;
    assign_next_value(effects);
  }

  void assign_next_value(Effects& effects) {
    while (next_value_ < domain_size()) {
      const std::uint32_t value = next_value_++;
      const Cost cost = plus(cost_before_, costs().towards_earlier(value, cpa_));
      if (cost >= bound_) continue;
      cpa_[self()] = value;
      is_assigned_ = true;
      costs().reveal_lone_term(value, cpa_, next_reader(self()));
      return pass_on(cpa_, cost, effects);
    }
    is_assigned_ = false;
    if (self() == first()) return announce_end(effects);
    hand_back(kBacktrack, self() - 1, effects);
  }

  void add_own_side(Assignment cpa, Cost cost, Effects& effects) {
    const auto [newest, newest_value] = *cpa.rbegin();
    const std::uint32_t value = cpa_.at(self());
    cost = plus(cost, costs().side(value, newest, newest_value));
    if (cost >= bound_) return hand_back(kPruned, newest, effects);
    costs().reveal_side(value, newest, newest_value, next_reader(newest));
    pass_on(std::move(cpa), cost, effects);
  }

  // Returns the node that next sees the cost of a CPA that ends at `newest`.
  Rank next_reader(Rank newest) const {
    return self() == first() ? std::min(newest + 1, last()) : self() - 1;
  }

  void pass_on(Assignment cpa, Cost cost, Effects& effects) {
    const Rank newest = cpa.rbegin()->first;
    if (self() == first() && newest == last()) {
      bound_ = cost;
      announce_solution(cpa, cost, effects);
      return hand_back(kPruned, newest, effects);
    }
    wire::SyncAbbCpa body;
    body.set_cost(cost);
    body.set_bound(bound_);
    effects.send(next_reader(newest),
                 message_with(self() == first() ? kCpa : kCpaBack, body, std::move(cpa)));
  }

  void hand_back(std::uint32_t type, Rank to, Effects& effects) const {
    wire::SyncAbbReturn body;
    body.set_bound(bound_);
    effects.send(to, message_with(type, body));
  }

  Assignment cpa_;
  Cost cost_before_ = 0;  // This is the cost of the CPA before this node's value is added.
  Cost bound_ = kForbidden;
  std::uint32_t next_value_ = 0;
  bool is_assigned_ = false;
};

}  // namespace syncabb

Algorithm syncabb_algorithm() {
  using namespace syncabb;
  return {
      .traits = search_traits("syncabb", Reach::whole_tree),
      .message_types = chain_message_types(
          {{kCpa, "CPA"}, {kCpaBack, "CPA_BACK"}, {kPruned, "PRUNED"}, {kBacktrack, "BACKTRACK"}}),
      .make_node = make_node<SyncAbbNode>};
}

}  // namespace asymdpop
