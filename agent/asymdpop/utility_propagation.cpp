#include "agent/asymdpop/utility_propagation.h"

#include <utility>

#include "agent/asymdpop/disclosed_functions.h"

namespace asymdpop {

UtilityPropagation::UtilityPropagation(const NodeSetup& setup,
                                       std::unique_ptr<FunctionSupply> supply, bool keeps_inputs)
    : setup_(setup),
      supply_(std::move(supply)),
      keeps_inputs_(keeps_inputs),
      branches_(setup.position.children.size()),
      awaited_(setup.position.children.begin(), setup.position.children.end()) {}

// Line 4 of Algorithms 1 and 3.
void UtilityPropagation::receive(Rank child, Message util, Effects& effects) {
  expect(awaited_.erase(child) == 1, "it comes out of turn, or not from a child");
  const VariableFacts& facts = setup_.plan.facts;
  Branch& branch = branches_[setup_.position.branch_of(child)];
  for (const Table& table : util.tables) branch.variables.unite(table.scope());
  for (const Rank variable : branch.variables) {
    const Rank site = facts.site[variable];
    expect(
        facts.is_cut(variable) || (setup_.node.tree_begin <= site && site <= setup_.position.self),
        "a table has a variable that should be eliminated");
  }
  supply_->unpack(child, util, effects);
  // Tables are checked as soon as they can be, so that a fault is blamed on their own sender.
  if (store_) return fill_branch(branch, std::move(util.tables));
  branch.unscheduled = std::move(util.tables);
}

void UtilityPropagation::compute(std::vector<HeldFunction> functions) {
  functions = supply_->exchange(std::move(functions));
  if (!store_) make_schedule(functions);
  const std::vector<Slot> slots = due_slots(first_function_, end_of_functions_);
  expect(slots.size() == functions.size(), "it does not bring the functions that are due");
  for (std::size_t index = 0; index < slots.size(); ++index) {
    if (setup_.meters.disclosure.is_on()) own_[slots[index]] = functions[index];
    store_->put(slots[index], std::move(functions[index].table));
  }
  store_->run_steps();
}

Cost UtilityPropagation::optimum() const {
  Cost sum = 0;
  for (const Slot slot : store_->schedule().sent) {
    const Table& table = store_->get(slot);
    expect(table.cell_count() == 1, "a variable reached the root without being eliminated");
    sum = add_costs(sum, table.cost(0));
  }
  return sum;
}

// Lines 3 and 12 of Algorithm 1, and lines 3 and 17 of Algorithm 3.
void UtilityPropagation::send_to_parent(Effects& effects) {
  Message util{.type = kUtil};
  for (const Slot slot : store_->schedule().sent) {
    if (!store_->holds(slot)) continue;  // The parent has it already.
    const Table& table = util.tables.emplace_back(store_->take(slot));
    count_disclosed_functions(table, slot, store_->schedule(), own_, setup_);
  }
  supply_->pack(util, effects);
  effects.send(setup_.position.parent, std::move(util));
}

void UtilityPropagation::discard(const Scope& variables) {
  store_->discard(variables);
  for (std::size_t branch = 0; branch < branches_.size(); ++branch) {
    if (variables_of(branch).intersects(variables)) {
      awaited_.insert(setup_.position.children[branch]);
    }
  }
}

void UtilityPropagation::discard_from(Rank child, std::span<const std::uint32_t> positions) {
  const Branch& branch = branches_[setup_.position.branch_of(child)];
  for (const std::uint32_t position : positions) {
    expect(position < branch.end_slot - branch.first_slot, "it renews a table that it never sent");
    store_->discard(branch.first_slot + position);
  }
  awaited_.insert(child);
}

void UtilityPropagation::make_schedule(const std::vector<HeldFunction>& functions) {
  NodeTables tables{.node = setup_.position.self};
  for (std::size_t index = 0; index < branches_.size(); ++index) {
    Branch& branch = branches_[index];
    branch.first_slot = tables.scopes.size();
    for (const Table& table : branch.unscheduled) tables.scopes.push_back(table.scope());
    branch.end_slot = tables.scopes.size();
    tables.branches.push_back(
        {setup_.position.children[index], branch.end_slot - branch.first_slot});
  }
  first_function_ = tables.scopes.size();
  for (const HeldFunction& function : functions) tables.scopes.push_back(function.table.scope());
  end_of_functions_ = tables.scopes.size();

  const Strategy& strategy = setup_.plan.strategy;
  OperationCount unlimited;
  std::optional<Schedule> schedule = strategy.algorithm.schedule(
      std::move(tables), {setup_.plan.facts, strategy.kp, strategy.ke, unlimited});
  expect(schedule.has_value(), "its tables are too large to combine");
  store_.emplace(std::move(*schedule), setup_, keeps_inputs_);
  for (Branch& branch : branches_) fill_branch(branch, std::exchange(branch.unscheduled, {}));
}

void UtilityPropagation::fill_branch(const Branch& branch, std::vector<Table> tables) {
  const std::vector<Slot> slots = due_slots(branch.first_slot, branch.end_slot);
  expect(tables.size() >= slots.size(), "it has fewer tables than are due");
  expect(tables.size() <= slots.size(), "it has more tables than are due");
  for (std::size_t index = 0; index < slots.size(); ++index) {
    store_->put(slots[index], std::move(tables[index]));
  }
}

std::vector<Slot> UtilityPropagation::due_slots(Slot begin, Slot end) const {
  std::vector<Slot> due;
  for (Slot slot = begin; slot < end; ++slot) {
    if (store_->is_due(slot)) due.push_back(slot);
  }
  return due;
}

}  // namespace asymdpop
