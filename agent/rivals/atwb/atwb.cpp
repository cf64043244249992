#include "agent/rivals/atwb/atwb.h"

#include <algorithm>

#include "agent/rivals/search/chain_node.h"
#include "proto/atwb.pb.h"

namespace asymdpop {
namespace atwb {

enum : std::uint32_t { kCpa = kFirstChainType, kBoundCpa, kEstimate, kBacktrack, kExhausted };

// Each node tries its values in order, so a CPA is its own time stamp: of two, the one with the
// lower value at their first difference has been given up.
bool is_older(const Assignment& cpa, const Assignment& other) {
  const auto [own, others] = std::ranges::mismatch(cpa, other);
  return own != cpa.end() && others != other.end() && own->second < others->second;
}

class AtwbNode : public ChainNode {
 public:
  using ChainNode::ChainNode;

 private:
  // The cost of a full assignment is known where its estimates meet.
  Rank announcer() const override { return last(); }

  void begin_search(Effects& effects) override { assign_next_value(effects); }

  void handle_own(Rank from, Message message, Effects& effects) override {
    switch (message.type) {
      case kCpa:
        return take_cpa(from, std::move(message), effects);
      case kBoundCpa:
        return answer_copy(from, message, effects);
      case kEstimate:
        return take_estimate(from, body_of<wire::AtwbEstimate>(message), effects);
      case kBacktrack:
        expect(from == self() + 1, "it backtracks out of turn");
        if (is_current(body_of<wire::AtwbStep>(message).step())) assign_next_value(effects);
        return;
      default:
        expect(from == first() && self() == last(), "it ends the search out of turn");
        return announce_end(effects);
    }
  }

  // Returns false if `cpa` is stale. If it shows that the node's own CPA is stale, drops that one.
  bool note_time_stamp(const Assignment& cpa) {
    if (is_older(cpa, newest_)) return false;
    if (is_older(newest_, cpa) || cpa.size() > newest_.size()) newest_ = cpa;
    if (is_older(cpa_, cpa)) is_assigned_ = false;
    return true;
  }

  bool is_current(std::uint64_t step) const {
    expect(step >= 1 && step <= step_, "it answers what was never asked");
    return is_assigned_ && step == step_;
  }

  void take_cpa(Rank from, Message message, Effects& effects) {
    expect(from + 1 == self() && assigns_range(message.assignment, first(), self()),
           "its CPA comes out of turn");
    const auto body = body_of<wire::AtwbCpa>(message);
    if (!note_time_stamp(message.assignment)) return;
    cpa_ = std::move(message.assignment);
    cost_before_ = received_cost(body.cost());
    senders_step_ = body.step();
    next_value_ = 0;
    assign_next_value(effects);
  }

  void assign_next_value(Effects& effects) {
    while (next_value_ < domain_size()) {
      const std::uint32_t value = next_value_++;
      const Cost cost = plus(cost_before_, costs().towards_earlier(value, cpa_));
      cpa_[self()] = value;
      lower_bound_ = plus(cost, sides_from(self() + 1, value, cpa_));
      if (lower_bound_ >= best_cost()) continue;
      if (first() != last()) return send_cpa_and_copies(cost, effects);
      announce_solution(cpa_, cost, effects);
    }
    is_assigned_ = false;
    if (self() == first()) return effects.send(last(), {.type = kExhausted});
    wire::AtwbStep body;
    body.set_step(senders_step_);
    effects.send(self() - 1, message_with(kBacktrack, body));
  }

  void send_cpa_and_copies(Cost cost, Effects& effects) {
    note_time_stamp(cpa_);
    is_assigned_ = true;
    ++step_;
    has_answered_.assign(last() - first() + 1, false);
    answers_missing_ = last() - first();
    if (self() != last()) {
      wire::AtwbCpa body;
      body.set_step(step_);
      body.set_cost(cost);
      costs().reveal_lone_term(cpa_.at(self()), cpa_, self() + 1);
      effects.send(self() + 1, message_with(kCpa, body, cpa_));
    }
    wire::AtwbStep body;
    body.set_step(step_);
    send_to_all_others(message_with(kBoundCpa, body, cpa_), effects);
  }

  // Sums the node's sides towards the nodes from `begin` on, each at its least where `cpa` has no
  // value yet.
  Cost sides_from(Rank begin, std::uint32_t value, const Assignment& cpa) {
    Cost sum = 0;
    for (const Rank neighbour : setup().node.neighbours) {
      if (neighbour < begin) continue;
      const auto assigned = cpa.find(neighbour);
      sum = plus(sum, assigned == cpa.end() ? costs().least_side(value, neighbour)
                                            : costs().side(value, neighbour, assigned->second));
    }
    return sum;
  }

  Cost forward_bound(const Assignment& cpa) {
    Cost least = kForbidden;
    for (std::uint32_t value = 0; value < domain_size(); ++value) {
      least = std::min(least, plus(costs().unary(value), sides_from(first(), value, cpa)));
    }
    return least;
  }

  // The CPA has moved on without its sides towards later nodes, so they are all in the answer.
  Cost backward_bound(const Assignment& cpa, Rank asker) {
    costs().reveal_side(cpa.at(self()), asker, cpa.at(asker), asker);
    return sides_from(self() + 1, cpa.at(self()), cpa);
  }

  void answer_copy(Rank from, const Message& message, Effects& effects) {
    const Assignment& cpa = message.assignment;
    expect(assigns_range(cpa, first(), from + 1), "its CPA does not end at its sender");
    wire::AtwbEstimate body;
    body.set_step(body_of<wire::AtwbStep>(message).step());
    if (!note_time_stamp(cpa)) return;
    body.set_cost(from < self() ? forward_bound(cpa) : backward_bound(cpa, from));
    effects.send(from, message_with(kEstimate, body));
  }

  void take_estimate(Rank from, const wire::AtwbEstimate& estimate, Effects& effects) {
    if (!is_current(estimate.step())) return;
    expect(!has_answered_[from - first()], "it answers twice");
    has_answered_[from - first()] = true;
    --answers_missing_;
    lower_bound_ = plus(lower_bound_, received_cost(estimate.cost()));
    if (self() == last() && answers_missing_ == 0 && lower_bound_ < best_cost()) {
      announce_solution(cpa_, lower_bound_, effects);
    }
    if (lower_bound_ >= best_cost()) assign_next_value(effects);
  }

  Assignment newest_;  // This is the latest CPA that the node has seen.
  Assignment cpa_;
  Cost cost_before_ = 0;  // This is the cost of the CPA before this node's value is added.
  std::uint64_t senders_step_ = 0;
  std::uint32_t next_value_ = 0;

  bool is_assigned_ = false;
  std::uint64_t step_ = 0;
  Cost lower_bound_ = 0;  // No extension of the CPA costs less. Each estimate raises this.
  std::vector<bool> has_answered_;
  std::uint32_t answers_missing_ = 0;
};

}  // namespace atwb

Algorithm atwb_algorithm() {
  using namespace atwb;
  return {.traits = search_traits("atwb", Reach::whole_tree),
          .message_types = chain_message_types({{kCpa, "CPA"},
                                                {kBoundCpa, "BOUND_CPA"},
                                                {kEstimate, "ESTIMATE"},
                                                {kBacktrack, "BACKTRACK"},
                                                {kExhausted, "EXHAUSTED"}}),
          .make_node = make_node<AtwbNode>};
}

}  // namespace asymdpop
