#include "agent/rivals/search/tree_node.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "proto/search.pb.h"

namespace asymdpop {

std::vector<MessageType> tree_message_types(const std::vector<MessageType>& own,
                                            std::string_view name_of_ready) {
  std::vector<MessageType> types{{kReady, name_of_ready},
                                 {kTerminate, "TERMINATE"},
                                 {kCostRequest, "COST_REQUEST"},
                                 {kCost, "COST"},
                                 {kBranchBacktrack, "BACKTRACK"}};
  types.insert(types.end(), own.begin(), own.end());
  return types;
}

TreeNode::TreeNode(const NodeSetup& setup)
    : SearchNode(setup), upper_neighbours_(position().pseudo_parents) {
  if (!position().is_root()) upper_neighbours_.push_back(position().parent);
}

void TreeNode::begin_search(Effects& effects) { search(kNowhere, {}, kForbidden, effects); }

void TreeNode::search(Rank from, Assignment context, Cost upper_bound, Effects& effects) {
  expect(from == position().parent && !is_searching_ &&
             (context.empty() || context.rbegin()->first == from),
         "its CPA comes out of turn");
  is_searching_ = true;
  context_ = std::move(context);
  upper_bound_ = upper_bound;
  best_cost_ = kForbidden;
  best_.clear();
  trials_.clear();
  for (std::uint32_t value = 0; value < domain_size(); ++value) {
    trials_.push_back(first_bounds(value));
  }
  branches_.assign(std::max<std::size_t>(1, position().children.size()), {});
  advance(effects);
}

void TreeNode::reduce_upper_bound(Cost upper_bound, Effects& effects) {
  if (!is_searching_ || upper_bound >= upper_bound_) return;
  // The best solution so far costs at least the old bound, and is of no more use.
  upper_bound_ = upper_bound;
  best_cost_ = kForbidden;
  best_.clear();
  advance(effects);
}

void TreeNode::take_bound(std::size_t branch, Cost lower_bound, Effects& effects) {
  trials_[value_of(branch)].branches[branch] = lower_bound;
  branches_[branch].stage = Branch::Stage::bounded;
  advance(effects);
}

void TreeNode::handle(Rank from, Message message, Effects& effects) {
  switch (message.type) {
    case kTerminate:
      expect(from == position().parent && !is_searching_, "it ends the search out of turn");
      return terminate(message.assignment, effects);
    case kCostRequest:
      return answer_cost_request(from, message.assignment, effects);
    case kCost:
      take_cost(from, message);
      return advance(effects);
    case kBranchBacktrack:
      take_backtrack(from, message);
      return advance(effects);
    default:
      return handle_own(from, std::move(message), effects);
  }
}

void TreeNode::answer_cost_request(Rank from, const Assignment& edge, Effects& effects) {
  expect(is_searching_ && position().is_descendant(from) &&
             branches_[position().branch_of(from)].stage == Branch::Stage::searching,
         "it asks for a cost out of turn");
  const std::uint32_t value = value_of(position().branch_of(from));
  wire::EdgeCost body;
  body.set_value(value_in(edge, from));
  body.set_cost(costs().side(value, from, body.value()));
  costs().reveal_side(value, from, body.value(), from);
  effects.send(from, message_with(kCost, body));
}

void TreeNode::take_cost(Rank from, const Message& message) {
  const auto body = body_of<wire::EdgeCost>(message);
  expect(body.value() < trials_.size() && std::erase(trials_[body.value()].awaited, from) == 1,
         "it answers what was never asked");
  Trial& trial = trials_[body.value()];
  trial.own = plus(trial.own, received_cost(body.cost()));
}

void TreeNode::take_backtrack(Rank from, const Message& message) {
  expect(is_searching_ && std::ranges::binary_search(position().children, from),
         "it backtracks out of turn");
  const std::size_t index = position().branch_of(from);
  Branch& branch = branches_[index];
  expect(branch.stage == Branch::Stage::searching, "it backtracks out of turn");
  const Cost optimum = received_cost(body_of<wire::BranchOptimum>(message).cost());
  Trial& trial = trials_[branch.value];
  trial.branches[index] = optimum;
  if (optimum != kForbidden) {
    expect(assigns_range(message.assignment, from, position().end_of(index)),
           "its solution is incomplete");
    trial.solution.insert(message.assignment.begin(), message.assignment.end());
    if (++trial.solved_branches == branches_.size()) keep_if_best(branch.value);
  }
  branch = {.value = branch.value + 1};
}

void TreeNode::advance(Effects& effects) {
  bool is_done = true;
  for (std::size_t index = 0; index < branches_.size(); ++index) {
    advance_branch(index, effects);
    is_done = is_done && branches_[index].value == domain_size();
  }
  if (is_done) backtrack(effects);
}

// A branch never leaves a value while an answer for it is on its way, so none is ever stale.
void TreeNode::advance_branch(std::size_t index, Effects& effects) {
  using Stage = Branch::Stage;
  Branch& branch = branches_[index];
  if (branch.stage == Stage::searching) {
    const Cost bound = upper_bound_for(index);
    if (bound < std::exchange(branch.upper_bound, bound)) on_tighter_bound(index, bound, effects);
    return;
  }
  const bool is_leaf = position().children.empty();
  for (; branch.value < domain_size(); branch = {.value = branch.value + 1}) {
    const Trial& trial = trials_[branch.value];
    if (branch.stage == Stage::fresh) {
      if (lower_bound(branch.value) >= upper_bound_) continue;
      ask_ancestors(branch.value, effects);
      branch.stage = !is_leaf && ask_for_bound(index, effects) ? Stage::bounding : Stage::bounded;
    }
    if (branch.stage == Stage::bounding || !trial.awaited.empty()) return;
    if (is_leaf) {
      keep_if_best(branch.value);
    } else if (lower_bound(branch.value) < upper_bound_) {
      branch.stage = Stage::searching;
      branch.upper_bound = upper_bound_for(index);
      Message cpa = cpa_for(index, branch.upper_bound);
      cpa.assignment = context_;
      cpa.assignment[self()] = branch.value;
      return effects.send(position().children[index], std::move(cpa));
    }
  }
}

void TreeNode::ask_ancestors(std::uint32_t value, Effects& effects) {
  Trial& trial = trials_[value];
  if (std::exchange(trial.has_asked, true)) return;
  trial.awaited = upper_neighbours_;
  for (const Rank ancestor : upper_neighbours_) {
    effects.send(ancestor, {.type = kCostRequest, .assignment = {{self(), value}}});
  }
}

// Requires that all of the value's costs are exact.
void TreeNode::keep_if_best(std::uint32_t value) {
  const Cost cost = lower_bound(value);
  if (cost >= upper_bound_) return;
  upper_bound_ = best_cost_ = cost;
  best_ = std::move(trials_[value].solution);
  best_[self()] = value;
}

void TreeNode::backtrack(Effects& effects) {
  is_searching_ = false;
  if (position().is_root()) return terminate(best_, effects);
  if (position().children.empty() && !best_.empty()) {
    costs().reveal_lone_term(best_.at(self()), context_, position().parent);
  }
  wire::BranchOptimum body;
  body.set_cost(best_cost_);
  effects.send(position().parent, message_with(kBranchBacktrack, body, std::exchange(best_, {})));
}

// `solution` is empty if there is none.
void TreeNode::terminate(const Assignment& solution, Effects& effects) {
  expect(solution.empty() || assigns_range(solution, self(), position().subtree_end),
         "its solution is incomplete");
  for (std::size_t branch = 0; branch < position().children.size(); ++branch) {
    const Rank child = position().children[branch];
    Assignment part(solution.lower_bound(child), solution.lower_bound(position().end_of(branch)));
    effects.send(child, {.type = kTerminate, .assignment = std::move(part)});
  }
  finish(solution.empty() ? 0 : solution.at(self()), best_cost_, effects);
}

Cost TreeNode::lower_bound(std::uint32_t value) const {
  const Trial& trial = trials_[value];
  return std::accumulate(trial.branches.begin(), trial.branches.end(), trial.own, plus);
}

// Returns the node's upper bound, less its own cost and the lower bounds of the other branches.
Cost TreeNode::upper_bound_for(std::size_t branch) const {
  const Trial& trial = trials_[value_of(branch)];
  Cost spent = trial.own;
  for (std::size_t other = 0; other < trial.branches.size(); ++other) {
    if (other != branch) spent = plus(spent, trial.branches[other]);
  }
  return remaining(upper_bound_, spent);
}

}  // namespace asymdpop
