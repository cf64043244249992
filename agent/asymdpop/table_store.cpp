#include "agent/asymdpop/table_store.h"

#include <algorithm>
#include <tuple>
#include <utility>

namespace asymdpop {

TableStore::TableStore(Schedule schedule, const NodeSetup& setup, bool keeps_inputs)
    : schedule_(std::move(schedule)),
      setup_(setup),
      keeps_inputs_(keeps_inputs),
      tables_(schedule_.scopes.size()),
      is_due_(schedule_.scopes.size(), true) {
  for (std::size_t index = 0; index < schedule_.steps.size(); ++index) {
    for (const Rank variable : schedule_.steps[index].batch) eliminating_step_[variable] = index;
  }
}

void TableStore::put(Slot slot, Table table) {
  expect(table.scope() == schedule_.scopes[slot], "a table's variables changed between passes");
  setup_.meters.note_table(table);
  tables_[slot] = std::move(table);
  is_due_[slot] = false;
}

void TableStore::discard(const Scope& variables) {
  for (Slot slot = 0; slot < tables_.size(); ++slot) {
    if (!schedule_.scopes[slot].intersects(variables)) continue;
    tables_[slot] = {};
    is_due_[slot] = true;
  }
}

void TableStore::discard(Slot slot) {
  const auto make_due = [this](Slot stale) {
    tables_[stale] = {};
    is_due_[stale] = true;
  };
  make_due(slot);
  for (const Step& step : schedule_.steps) {
    if (std::ranges::count(step.inputs, slot) > 0) make_due(slot = step.result);
  }
}

void TableStore::run_steps() {
  for (const Step& step : schedule_.steps) {
    if (is_due_[step.result]) run(step);
  }
}

const Table& TableStore::get(Slot slot) const {
  expect(holds(slot), "a table is missing");
  return tables_[slot];
}

Table TableStore::take(Slot slot) {
  get(slot);
  return std::exchange(tables_[slot], {});
}

void TableStore::run(const Step& step) {
  const VariableFacts& facts = setup_.plan.facts;
  std::vector<Table> inputs;
  for (const Slot input : step.inputs) {
    inputs.push_back(is_kept(schedule_, step, input, facts) ? get(input) : take_input(input));
  }
  put(step.result,
      setup_.minimise(inputs, step.batch, soonest_first(schedule_.scopes[step.result])));
}

std::vector<Rank> TableStore::soonest_first(const Scope& variables) const {
  std::vector<Rank> order(variables.begin(), variables.end());
  std::ranges::sort(order, {}, [this](Rank variable) {
    const auto here = eliminating_step_.find(variable);
    const std::size_t step = here == eliminating_step_.end() ? tables_.size() : here->second;
    // A higher rank is further from the root, and so is reached sooner.
    return std::tuple(step, ~setup_.plan.facts.site[variable], ~variable);
  });
  return order;
}

}  // namespace asymdpop
