#pragma once

#include <map>
#include <memory>
#include <optional>
#include <set>
#include <span>
#include <vector>

#include "agent/asymdpop/function_supply.h"
#include "agent/asymdpop/table_store.h"

namespace asymdpop {

// The paper's UTIL and UTILSET, which differ only in the number of their tables.
inline constexpr std::uint32_t kUtil = 1;

// One node's part in the utility propagation phase (Section 3.1): it collects its children's
// tables, has its algorithm's scheduler decide what to do with them, and does that.
class UtilityPropagation {
 public:
  UtilityPropagation(const NodeSetup& setup, std::unique_ptr<FunctionSupply> supply,
                     bool keeps_inputs = false);

  // Throws ProtocolError unless the message is one that the node is waiting for.
  void receive(Rank child, Message util, Effects& effects);
  bool has_heard_all_children() const { return awaited_.empty(); }

  // Joins and eliminates. Requires that it has heard all children.
  void compute(std::vector<HeldFunction> functions);
  // A root has the optimum of its tree after that, and any other node has tables to send.
  Cost optimum() const;
  void send_to_parent(Effects& effects);

  // Returns the variables that the tables of a child have named.
  const Scope& variables_of(std::size_t branch) const { return branches_[branch].variables; }
  // Requires that it has computed.
  TableStore& tables() { return *store_; }

  // Discards the tables that name any of `variables`, and waits for the children that sent some.
  // From then on it takes, computes and sends only such tables.
  void discard(const Scope& variables);
  // These do the same for some tables of a child, and for one of its own functions. They require
  // that it keeps its inputs. The first throws ProtocolError if the child has no such table.
  void discard_from(Rank child, std::span<const std::uint32_t> positions);
  void discard_function(std::size_t index) { store_->discard(first_function_ + index); }

 private:
  struct Branch {
    Scope variables;
    std::vector<Table> unscheduled;  // These wait until there is a schedule with slots for them.
    Slot first_slot = 0;
    Slot end_slot = 0;
  };

  void make_schedule(const std::vector<HeldFunction>& functions);
  void fill_branch(const Branch& branch, std::vector<Table> tables);
  std::vector<Slot> due_slots(Slot begin, Slot end) const;

  NodeSetup setup_;
  std::unique_ptr<FunctionSupply> supply_;
  bool keeps_inputs_;
  std::vector<Branch> branches_;  // There is one for each child.
  std::set<Rank> awaited_;
  std::optional<TableStore> store_;
  Slot first_function_ = 0;
  Slot end_of_functions_ = 0;
  std::map<Slot, HeldFunction> own_;  // The functions are kept here only to count disclosure.
};

}  // namespace asymdpop
