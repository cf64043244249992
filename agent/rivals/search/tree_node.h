#pragma once

#include <vector>

#include "agent/rivals/search/search_node.h"

namespace asymdpop {

inline constexpr std::uint32_t kCostRequest = 3;
inline constexpr std::uint32_t kCost = 4;
inline constexpr std::uint32_t kBranchBacktrack = 5;
inline constexpr std::uint32_t kFirstTreeType = 6;

// Returns the message types of every TreeNode, and then `own`, which are numbered from
// kFirstTreeType.
std::vector<MessageType> tree_message_types(const std::vector<MessageType>& own,
                                            std::string_view name_of_ready = "READY");

// Branch and bound on a pseudo-tree, without the lower bounds, which are each algorithm's own.
// Given its ancestors' values, a node finds the least cost of its subtree: both sides of every edge
// that has its lower end there. Each branch goes through the node's values at its own pace.
class TreeNode : public SearchNode {
 public:
  explicit TreeNode(const NodeSetup& setup);

 protected:
  // What is known of one value under the current partial assignment (CPA).
  struct Trial {
    // This is the cost of the node's edges to ancestors, whose sides are added as they answer.
    Cost own = 0;
    // Each child has a lower bound here, and later its branch's optimum.
    std::vector<Cost> branches;
    bool has_asked = false;
    std::vector<Rank> awaited;  // These ancestors have not answered yet.
    std::size_t solved_branches = 0;
    Assignment solution;  // This assigns the branches that are solved.
  };

  struct Branch {
    enum class Stage { fresh, bounding, bounded, searching };

    std::uint32_t value = 0;  // This is the domain's size once the branch has tried every value.
    Stage stage = Stage::fresh;
    Cost upper_bound = kForbidden;  // The child was last given this bound.
  };

  // Fills in `own` and `branches` for `value` under the new context.
  virtual Trial first_bounds(std::uint32_t value) = 0;
  // May ask others for a better bound on a branch at its value, and return true. The branch then
  // waits for `take_bound`.
  virtual bool ask_for_bound(std::size_t /*branch*/, Effects& /*effects*/) { return false; }
  // Returns the type and body of the CPA for a branch.
  virtual Message cpa_for(std::size_t branch, Cost upper_bound) = 0;
  // Is called when the upper bound of a branch that is being searched has fallen.
  virtual void on_tighter_bound(std::size_t /*branch*/, Cost /*bound*/, Effects& /*effects*/) {}
  // Handles a message of the algorithm's own types.
  virtual void handle_own(Rank from, Message message, Effects& effects) = 0;

  // Looks for the best assignment of the subtree that costs less than `upper_bound`.
  void search(Rank from, Assignment context, Cost upper_bound, Effects& effects);
  // Lowers the bound of the present search. Does nothing if the node has backtracked meanwhile.
  void reduce_upper_bound(Cost upper_bound, Effects& effects);
  void take_bound(std::size_t branch, Cost lower_bound, Effects& effects);

  const Assignment& context() const { return context_; }
  std::uint32_t value_of(std::size_t branch) const { return branches_[branch].value; }
  // Returns the node's pseudo parents and its parent, the highest first.
  const std::vector<Rank>& upper_neighbours() const { return upper_neighbours_; }

 private:
  void begin_search(Effects& effects) final;
  void handle(Rank from, Message message, Effects& effects) final;
  void answer_cost_request(Rank from, const Assignment& edge, Effects& effects);
  void take_cost(Rank from, const Message& message);
  void take_backtrack(Rank from, const Message& message);

  void advance(Effects& effects);
  void advance_branch(std::size_t index, Effects& effects);
  void ask_ancestors(std::uint32_t value, Effects& effects);
  void keep_if_best(std::uint32_t value);
  void backtrack(Effects& effects);
  void terminate(const Assignment& solution, Effects& effects);

  Cost lower_bound(std::uint32_t value) const;
  Cost upper_bound_for(std::size_t branch) const;

  std::vector<Rank> upper_neighbours_;
  bool is_searching_ = false;
  Assignment context_;
  Cost upper_bound_ = kForbidden;
  std::vector<Trial> trials_;  // There is one for each value.
  // There is one for each child. A leaf has one too, to go through its values with.
  std::vector<Branch> branches_;
  Cost best_cost_ = kForbidden;
  Assignment best_;  // This is the best assignment of the subtree so far.
};

}  // namespace asymdpop
