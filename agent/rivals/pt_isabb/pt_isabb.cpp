#include "agent/rivals/pt_isabb/pt_isabb.h"

#include <optional>
#include <utility>

#include "agent/rivals/pt_isabb/bound_tables.h"
#include "agent/rivals/search/tree_node.h"
#include "proto/pt_isabb.pb.h"

namespace asymdpop {
namespace pt_isabb {

constexpr std::uint32_t kCpa = kFirstTreeType;

class PtIsabbNode : public TreeNode {
 public:
  explicit PtIsabbNode(const NodeSetup& setup)
      : TreeNode(setup),
        branch_bounds_(position().children.size()),
        sides_(upper_neighbours().size()) {}

 private:
  // The node's side of an edge to an ancestor, kept until that ancestor changes its value.
  struct Side {
    std::optional<std::uint32_t> ancestors_value;
    std::vector<Cost> by_value;
  };

  void take_tables(std::size_t branch, const std::vector<Table>& tables) override {
    expect(tables.size() == 1, "it does not have one table");
    branch_bounds_[branch] = bound_on_branch(setup(), position().children[branch], tables.front());
  }

  std::vector<Table> tables_for_parent() override {
    return {table_for_parent(setup(), branch_bounds_)};
  }

  void handle_own(Rank from, Message message, Effects& effects) override {
    const Cost upper_bound = received_cost(body_of<wire::PtIsabbCpa>(message).upper_bound());
    search(from, std::move(message.assignment), upper_bound, effects);
  }

  Trial first_bounds(std::uint32_t value) override {
    Trial trial{.own = costs().unary(value)};
    for (std::size_t index = 0; index < sides_.size(); ++index) {
      trial.own = plus(trial.own, current_side(index)[value]);
    }
    for (const Table& bound : branch_bounds_) trial.branches.push_back(look_up(bound, value));
    return trial;
  }

  const std::vector<Cost>& current_side(std::size_t index) {
    const Rank ancestor = upper_neighbours()[index];
    const std::uint32_t ancestors_value = value_in(context(), ancestor);
    Side& side = sides_[index];
    if (std::exchange(side.ancestors_value, ancestors_value) != ancestors_value) {
      side.by_value.clear();
      for (std::uint32_t value = 0; value < domain_size(); ++value) {
        side.by_value.push_back(costs().side(value, ancestor, ancestors_value));
      }
    }
    return side.by_value;
  }

  Cost look_up(const Table& bound, std::uint32_t value) const {
    std::uint64_t cell = 0;
    for (const Dimension& dimension : bound.dimensions) {
      cell = cell * dimension.size +
             (dimension.variable == self() ? value : value_in(context(), dimension.variable));
    }
    ++setup().meters.nclo;
    return received_cost(bound.cost(cell));
  }

  Message cpa_for(std::size_t /*branch*/, Cost upper_bound) override {
    wire::PtIsabbCpa body;
    body.set_upper_bound(upper_bound);
    return message_with(kCpa, body);
  }

  std::vector<Table> branch_bounds_;
  std::vector<Side> sides_;  // There is one for each of `upper_neighbours()`.
};

}  // namespace pt_isabb

Algorithm pt_isabb_algorithm() {
  using namespace pt_isabb;
  return {.traits = search_traits("pt-isabb", Reach::neighbours),
          .message_types = tree_message_types({{kCpa, "CPA"}}, "UTIL"),
          .make_node = make_node<PtIsabbNode>};
}

}  // namespace asymdpop
