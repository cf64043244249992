#include "agent/rivals/search/search_node.h"

#include "agent/asymdpop/asymdpop.h"
#include "proto/search.pb.h"

namespace asymdpop {

AlgorithmTraits search_traits(std::string_view name, Reach reach) {
  return {.name = name,
          .stand_in = &kAsymDpop,
          .reach = reach,
          .names_whole_tree = true,
          .needs_binary_functions = true,
          .reports_single_costs = true};
}

bool assigns_range(const Assignment& assignment, Rank begin, Rank end) {
  return begin < end && assignment.size() == end - begin && assignment.begin()->first == begin &&
         assignment.rbegin()->first == end - 1;
}

SearchNode::SearchNode(const NodeSetup& setup)
    : setup_(setup),
      domain_size_(setup_.plan.domain_size(self())),
      costs_(setup_),
      unready_children_(position().children),
      offset_(costs_.offset()) {}

void SearchNode::start(Effects& effects) { go_on_if_ready(effects); }

void SearchNode::receive(Rank from, Message message, Effects& effects) {
  if (has_finished_) return;
  expect(from >= setup_.node.tree_begin && from < setup_.node.tree_end,
         "it comes from another tree");
  if (message.type != kReady) {
    expect(unready_children_.empty(), "it comes before the search has begun");
    expect(message.tables.empty(), "it has a table that does not belong");
    return handle(from, std::move(message), effects);
  }
  expect(std::erase(unready_children_, from) == 1, "it comes twice, or not from a child");
  const Cost offset = body_of<wire::SubtreeReady>(message).offset();
  expect(offset >= -kLargestCost && offset <= kLargestCost, "a cost is out of range");
  offset_ = add_costs(offset_, offset);
  take_tables(position().branch_of(from), message.tables);
  go_on_if_ready(effects);
}

void SearchNode::take_tables(std::size_t /*branch*/, const std::vector<Table>& tables) {
  expect(tables.empty(), "it has a table that does not belong");
}

void SearchNode::finish(std::uint32_t value, Cost least_cost, Effects& effects) {
  has_finished_ = true;
  effects.value = value;
  if (position().is_root()) effects.optimum = add_costs(least_cost, offset_);
}

void SearchNode::go_on_if_ready(Effects& effects) {
  if (!unready_children_.empty()) return;
  if (position().is_root()) return begin_search(effects);
  wire::SubtreeReady body;
  body.set_offset(offset_);
  Message ready = message_with(kReady, body);
  ready.tables = tables_for_parent();
  effects.send(position().parent, std::move(ready));
}

}  // namespace asymdpop
