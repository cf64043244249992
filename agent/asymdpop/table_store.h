#pragma once

#include <vector>

#include "agent/core/node.h"
#include "common/tree/schedule.h"

namespace asymdpop {

// Carries out one node's schedule on cells, and keeps only the tables that it will need again.
class TableStore {
 public:
  // With `keeps_inputs`, it will need the inputs of all steps again.
  TableStore(Schedule schedule, const NodeSetup& setup, bool keeps_inputs);

  const Schedule& schedule() const { return schedule_; }

  // A slot is due until it gets its table. It does not become due again when that is freed.
  bool is_due(Slot slot) const { return is_due_[slot]; }
  bool holds(Slot slot) const { return tables_[slot].memory != nullptr; }

  // Throws ProtocolError unless the table has the slot's scope.
  void put(Slot slot, Table table);
  // Runs the steps whose results are due.
  void run_steps();
  // Each throws ProtocolError unless the store holds the table.
  const Table& get(Slot slot) const;
  Table take(Slot slot);
  Table take_input(Slot slot) { return keeps_inputs_ ? get(slot) : take(slot); }

  // Frees the tables that name any of `variables`, and makes their slots due again.
  void discard(const Scope& variables);
  // Does that for one table, and all that are made of it.
  void discard(Slot slot);
  void free_unless_kept() {
    if (!keeps_inputs_) tables_.assign(tables_.size(), {});
  }

 private:
  void run(const Step& step);
  std::vector<Rank> soonest_first(const Scope& variables) const;

  Schedule schedule_;
  NodeSetup setup_;
  bool keeps_inputs_;
  std::vector<Table> tables_;
  std::vector<bool> is_due_;
  boost::container::flat_map<Rank, std::size_t> eliminating_step_;
};

}  // namespace asymdpop
