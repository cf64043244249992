#include "agent/inference/inference_node.h"

#include <algorithm>
#include <utility>

#include "agent/inference/entropy_rule.h"

namespace asymdpop {

InferenceNode::InferenceNode(NodeSetup setup, std::vector<HeldFunction> functions)
    : setup_(std::move(setup)),
      functions_(std::move(functions)),
      branches_(setup_.position.children.size()),
      awaited_(setup_.position.children.begin(), setup_.position.children.end()),
      relay_(setup_),
      cut_search_(setup_.brief.cuts, setup_.run) {
  for (const HeldFunction& function : functions_) {
    for (const Rank cut : setup_.run.facts.cuts_in(function.table.scope())) cut_values_[cut] = 0;
  }
}

void InferenceNode::start(Effects& effects) { propagate_while_ready(effects); }

void InferenceNode::receive(Rank from, Message message, Effects& effects) {
  if (message.type == kUtil) {
    take_tables(from, std::move(message), effects);
    return propagate_while_ready(effects);
  }
  expect(from == setup_.position.parent && awaited_.empty() && !is_done_,
         "it comes out of turn, or not from the parent");
  if (message.type == kValue) return propagate_values(std::move(message.assignment), effects);
  expect(message.type == kCondition, "its type does not belong here");
  begin_pass(message.assignment, effects);
  propagate_while_ready(effects);
}

void InferenceNode::take_tables(Rank child, Message message, Effects& effects) {
  expect(awaited_.erase(child) == 1, "it comes out of turn, or not from a child");
  const VariableFacts& facts = setup_.run.facts;
  Branch& branch = branches_[setup_.position.branch_of(child)];
  for (const Table& table : message.tables) {
    for (const Dimension& dimension : table.dimensions) {
      const Rank variable = dimension.variable;
      expect(facts.is_cut(variable)
                 ? dimension.size == 1 && dimension.first == cut_values_[variable]
                 : facts.site[variable] <= setup_.position.self &&
                       facts.site[variable] >= setup_.brief.tree_begin,
             "a table has a variable that should be eliminated or fixed");
      branch.variables.insert(variable);
    }
  }
  relay_.add_received(child, message, effects);
  // They are checked as soon as they can be, so that a fault is blamed on their own sender.
  if (store_) return fill_slots(branch.first_slot, branch.end_slot, std::move(message.tables));
  branch.tables = std::move(message.tables);
}

void InferenceNode::begin_pass(const Assignment& cut_values, Effects& effects) {
  changed_.emplace();
  for (const auto& [cut, value] : cut_values) {
    expect(setup_.run.facts.is_cut(cut), "it conditions on a variable that is not cut");
    if (std::exchange(cut_values_[cut], value) != value) changed_->insert(cut);
  }
  store_->forget(*changed_);
  for (std::size_t index = 0; index < branches_.size(); ++index) {
    if (!is_due(branches_[index].variables)) continue;
    Message condition{.type = kCondition};
    for (const Rank cut : setup_.run.facts.cuts_in(branches_[index].variables)) {
      condition.assignment[cut] = cut_values_[cut];
    }
    awaited_.insert(setup_.position.children[index]);
    effects.send(setup_.position.children[index], std::move(condition));
  }
}

void InferenceNode::propagate_while_ready(Effects& effects) {
  while (awaited_.empty()) {
    std::vector<Table> functions = function_tables();
    if (!store_) plan(functions);
    fill_slots(first_function_, end_of_functions_, std::move(functions));
    store_->run_steps();
    if (!setup_.position.is_root()) return send_tables(effects);

    const std::optional<Assignment> next = cut_search_.next(sum_of_remaining_tables());
    if (!next) {
      effects.optimum = cut_search_.best_cost();
      return propagate_values(cut_search_.best(), effects);
    }
    begin_pass(*next, effects);
  }
}

// Those due in this pass: the node's own or, in sealed mode, the sums that it opens.
std::vector<Table> InferenceNode::function_tables() {
  std::vector<Table> tables;
  for (const HeldFunction& function : functions_) {
    if (!is_due(function.table.scope())) continue;
    Table part = slice(function.table, cut_values_, setup_.workspace.budget);
    if (setup_.run.strategy.sealed) {
      relay_.add_own(function, part);
    } else {
      tables.push_back(std::move(part));
    }
  }
  return setup_.run.strategy.sealed ? relay_.open_those_needed_here() : tables;
}

void InferenceNode::plan(const std::vector<Table>& functions) {
  NodeTables tables{.node = setup_.position.self};
  for (std::size_t index = 0; index < branches_.size(); ++index) {
    Branch& branch = branches_[index];
    branch.first_slot = tables.scopes.size();
    for (const Table& table : branch.tables) tables.scopes.push_back(table.scope());
    branch.end_slot = tables.scopes.size();
    tables.branches.push_back(
        {setup_.position.children[index], branch.end_slot - branch.first_slot});
  }
  first_function_ = tables.scopes.size();
  for (const Table& table : functions) tables.scopes.push_back(table.scope());
  end_of_functions_ = tables.scopes.size();

  std::optional<Schedule> schedule =
      make_schedule(std::move(tables), setup_.run.facts, setup_.run.strategy);
  expect(schedule.has_value(), "its tables are too large to combine");
  store_.emplace(std::move(*schedule), setup_);
  for (Branch& branch : branches_) {
    fill_slots(branch.first_slot, branch.end_slot, std::exchange(branch.tables, {}));
  }
}

void InferenceNode::fill_slots(Slot begin, Slot end, std::vector<Table> tables) {
  auto next = tables.begin();
  for (Slot slot = begin; slot < end; ++slot) {
    if (!is_due(store_->schedule().scopes[slot])) continue;
    expect(next != tables.end(), "it has fewer tables than are due");
    store_->put(slot, std::move(*next++));
  }
  expect(next == tables.end(), "it has more tables than are due");
}

void InferenceNode::send_tables(Effects& effects) {
  const Schedule& schedule = store_->schedule();
  const bool counts = setup_.meters.disclosure.is_on() && !setup_.run.strategy.sealed;
  Message util{.type = kUtil};
  for (const Slot slot : schedule.sent) {
    if (!is_due(schedule.scopes[slot])) continue;
    const Table& table = util.tables.emplace_back(store_->take(slot));
    if (counts) count_disclosure(table, slot, schedule, first_function_, functions_, setup_);
  }
  relay_.pass_on_the_rest(util, effects);
  effects.send(setup_.position.parent, std::move(util));
}

Cost InferenceNode::sum_of_remaining_tables() const {
  Cost sum = 0;
  for (const Slot slot : store_->schedule().sent) {
    const Table& table = store_->get(slot);
    expect(table.cell_count() == 1, "a variable reached the root without being eliminated");
    sum = add_costs(sum, table.cost(0));
  }
  return sum;
}

void InferenceNode::propagate_values(Assignment assignment, Effects& effects) {
  const Position& position = setup_.position;
  is_done_ = true;
  store_->choose_values(assignment);
  // A variable that no function names is in no table; any value is best.
  if (setup_.run.facts.site[position.self] == position.self) assignment.emplace(position.self, 0);
  expect(assignment.contains(position.self), "it gives the receiver no value");
  effects.value = assignment[position.self];

  for (std::size_t index = 0; index < branches_.size(); ++index) {
    Message values{.type = kValue};
    for (const Rank variable : branches_[index].variables) {
      expect(assignment.contains(variable), "it leaves a variable without a value");
      values.assignment[variable] = assignment[variable];
    }
    const Rank child = position.children[index];
    const Rank end =
        index + 1 < branches_.size() ? position.children[index + 1] : position.subtree_end;
    values.assignment.insert(assignment.lower_bound(child), assignment.lower_bound(end));
    effects.send(child, std::move(values));
  }
}

}  // namespace asymdpop
