#pragma once

#include <optional>
#include <set>
#include <vector>

#include "agent/core/node.h"
#include "agent/inference/cut_search.h"
#include "agent/inference/sealed_relay.h"
#include "agent/inference/table_store.h"

namespace asymdpop {

// The message types of inference.
enum InferenceMessage : std::uint32_t { kUtil = 1, kValue, kCondition, kFirstOwnType };

// Tables go up the tree and values come down: Algorithms 1 to 3 of the paper, and DPOP. They differ
// only in the schedule and the sites, which common/tree decides.
//
// Under a memory limit, CONDITION starts another pass with new values for the cut variables, in
// which only the tables that depend on a changed one are computed and sent again.
class InferenceNode : public Node {
 public:
  explicit InferenceNode(const NodeSetup& setup) : InferenceNode(setup, setup.brief.functions) {}
  // With `functions` in place of those that the node holds.
  InferenceNode(NodeSetup setup, std::vector<HeldFunction> functions);
  InferenceNode(const InferenceNode&) = delete;
  InferenceNode& operator=(const InferenceNode&) = delete;

  void start(Effects& effects) override;
  void receive(Rank from, Message message, Effects& effects) override;

 private:
  struct Branch {
    Scope variables;            // All that its tables name.
    std::vector<Table> tables;  // Those of the first pass, until all branches are in.
    Slot first_slot = 0;
    Slot end_slot = 0;
  };

  void take_tables(Rank child, Message message, Effects& effects);
  void begin_pass(const Assignment& cut_values, Effects& effects);
  void propagate_while_ready(Effects& effects);
  std::vector<Table> function_tables();
  void plan(const std::vector<Table>& functions);
  void fill_slots(Slot begin, Slot end, std::vector<Table> tables);
  void send_tables(Effects& effects);
  Cost sum_of_remaining_tables() const;
  void propagate_values(Assignment assignment, Effects& effects);
  bool is_due(const Scope& scope) const { return !changed_ || scope.intersects(*changed_); }

  NodeSetup setup_;
  std::vector<HeldFunction> functions_;
  std::vector<Branch> branches_;  // As the children.
  std::set<Rank> awaited_;
  SealedRelay relay_;
  std::optional<TableStore> store_;  // From the end of the first pass.
  Slot first_function_ = 0;
  Slot end_of_functions_ = 0;
  CutSearch cut_search_;
  Assignment cut_values_;
  std::optional<Scope> changed_;  // The cut variables that changed; not set in the first pass.
  bool is_done_ = false;
};

}  // namespace asymdpop
