#include "agent/rivals/asympt_fb/asympt_fb.h"

#include <algorithm>
#include <numeric>

#include "agent/rivals/search/tree_node.h"
#include "proto/asympt_fb.pb.h"

namespace asymdpop {
namespace asympt_fb {

enum : std::uint32_t { kCpa = kFirstTreeType, kLbRequest, kLbReport, kReduceUb };

class AsymPtFbNode : public TreeNode {
 public:
  explicit AsymPtFbNode(const NodeSetup& setup)
      : TreeNode(setup),
        rows_(1),
        inherited_(position().subtree_end - self() - 1),
        reports_(inherited_.size()),
        awaited_(position().children.size()) {
    for (std::uint32_t value = 0; value < domain_size(); ++value) {
      rows_.front().push_back(costs().unary(value));
    }
  }

 private:
  void handle_own(Rank from, Message message, Effects& effects) override {
    switch (message.type) {
      case kCpa:
        return take_cpa(from, std::move(message), effects);
      case kLbRequest:
        return report_bound(from, value_in(message.assignment, from), effects);
      case kLbReport:
        return take_report(from, body_of<wire::PtFbReport>(message), effects);
      default:
        expect(from == position().parent, "it reduces a bound that it did not give");
        return reduce_upper_bound(received_cost(body_of<wire::PtFbReduce>(message).upper_bound()),
                                  effects);
    }
  }

  void take_cpa(Rank from, Message message, Effects& effects) {
    const auto body = body_of<wire::PtFbCpa>(message);
    expect(rows_.size() == upper_neighbours().size() + 1 &&
               static_cast<std::size_t>(body.lower_bounds_size()) == inherited_.size(),
           "its CPA has not been bounded");
    std::ranges::transform(body.lower_bounds(), inherited_.begin(), received_cost);
    search(from, std::move(message.assignment), received_cost(body.upper_bound()), effects);
  }

  // Ancestors ask from the top down, so each request adds one edge to the costs of the one before.
  void report_bound(Rank ancestor, std::uint32_t ancestors_value, Effects& effects) {
    const std::size_t above =
        std::ranges::find(upper_neighbours(), ancestor) - upper_neighbours().begin();
    expect(above < upper_neighbours().size() && above < rows_.size(),
           "it asks for a bound out of turn");
    rows_.resize(above + 2);
    std::vector<Cost>& row = rows_.back() = rows_[above];
    for (std::uint32_t value = 0; value < domain_size(); ++value) {
      row[value] = plus(row[value], costs().side(value, ancestor, ancestors_value));
    }
    wire::PtFbReport body;
    body.set_lower_bound(std::ranges::min(row));
    effects.send(ancestor, message_with(kLbReport, body));
  }

  Trial first_bounds(std::uint32_t value) override {
    Trial trial{.own = rows_.back()[value]};
    for (std::size_t branch = 0; branch < awaited_.size(); ++branch) {
      trial.branches.push_back(sum(part_of(inherited_, branch)));
    }
    return trial;
  }

  bool ask_for_bound(std::size_t branch, Effects& effects) override {
    std::ranges::copy(part_of(inherited_, branch), part_of(reports_, branch).begin());
    for (const Rank neighbour : setup().node.neighbours) {
      if (neighbour < position().children[branch] || neighbour >= position().end_of(branch)) {
        continue;
      }
      awaited_[branch].push_back(neighbour);
      effects.send(neighbour, {.type = kLbRequest, .assignment = {{self(), value_of(branch)}}});
    }
    return true;
  }

  void take_report(Rank from, const wire::PtFbReport& report, Effects& effects) {
    expect(position().is_descendant(from), "it answers what was never asked");
    const std::size_t branch = position().branch_of(from);
    expect(std::erase(awaited_[branch], from) == 1, "it answers what was never asked");
    reports_[from - self() - 1] = received_cost(report.lower_bound());
    if (awaited_[branch].empty()) take_bound(branch, sum(part_of(reports_, branch)), effects);
  }

  Message cpa_for(std::size_t branch, Cost upper_bound) override {
    wire::PtFbCpa body;
    body.set_upper_bound(upper_bound);
    for (const Cost bound : part_of(reports_, branch).subspan(1)) body.add_lower_bounds(bound);
    return message_with(kCpa, body);
  }

  void on_tighter_bound(std::size_t branch, Cost bound, Effects& effects) override {
    wire::PtFbReduce body;
    body.set_upper_bound(bound);
    effects.send(position().children[branch], message_with(kReduceUb, body));
  }

  std::span<Cost> part_of(std::vector<Cost>& by_descendant, std::size_t branch) const {
    const Rank child = position().children[branch];
    return std::span(by_descendant).subspan(child - self() - 1, position().end_of(branch) - child);
  }

  static Cost sum(std::span<const Cost> bounds) {
    return std::accumulate(bounds.begin(), bounds.end(), Cost{0}, plus);
  }

  // Row i holds, for each value, the node's unary costs plus its sides towards its i highest
  // neighbours.
  std::vector<std::vector<Cost>> rows_;
  // This holds each descendant's last report to an ancestor of this node.
  std::vector<Cost> inherited_;
  // This holds the same, once the descendant has counted its edge to this node.
  std::vector<Cost> reports_;
  // For each branch, these descendants have yet to report.
  std::vector<std::vector<Rank>> awaited_;
};

}  // namespace asympt_fb

Algorithm asympt_fb_algorithm() {
  using namespace asympt_fb;
  return {.traits = search_traits("asympt-fb", Reach::neighbours),
          .message_types = tree_message_types({{kCpa, "CPA"},
                                               {kLbRequest, "LB_REQUEST"},
                                               {kLbReport, "LB_REPORT"},
                                               {kReduceUb, "REDUCE_UB"}}),
          .make_node = make_node<AsymPtFbNode>};
}

}  // namespace asymdpop
