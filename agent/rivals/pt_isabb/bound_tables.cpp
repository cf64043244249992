#include "agent/rivals/pt_isabb/bound_tables.h"

#include <algorithm>
#include <utility>
#include <vector>

namespace asymdpop {
namespace {

Table without_offset(const HeldFunction& function) {
  Table table = function.table;
  table.offset = 0;
  return table;
}

// Returns the deepest variable of the function, or the node itself for a constant.
Rank lower_end(const HeldFunction& function, Rank self) {
  const Scope scope = function.table.scope();
  return scope.empty() ? self : scope.deepest();
}

Scope scope_of(std::span<const Table> tables) {
  Scope scope;
  for (const Table& table : tables) scope.unite(table.scope());
  return scope;
}

// Replaces the terms that have `variable` by their least sum over it.
void minimise_out(const NodeSetup& setup, Rank variable, std::vector<Table>& terms) {
  std::vector<Table> bucket;
  std::vector<Table> rest;
  for (Table& term : terms) {
    (term.scope().contains(variable) ? bucket : rest).push_back(std::move(term));
  }
  rest.push_back(setup.minimise(bucket, {variable}));
  terms = std::move(rest);
}

void count_disclosure(const NodeSetup& setup, const Table& sent, bool has_one_term) {
  if (setup.plan.hosts(setup.position.parent)) return;
  for (const HeldFunction& function : setup.node.functions) {
    if (!sent.scope().includes(function.table.scope())) continue;
    setup.meters.disclosure.reveal_in_sum(function, sent, has_one_term);
  }
}

}  // namespace

Table bound_on_branch(const NodeSetup& setup, Rank child, Table from_child) {
  const Position& position = setup.position;
  const Scope scope = from_child.scope();
  expect(!from_child.padded && from_child.offset >= 0 && scope.size() <= setup.plan.strategy.kp &&
             std::ranges::all_of(scope,
                                 [&](Rank variable) {
                                   return variable == child || (variable <= position.self &&
                                                                variable >= setup.node.tree_begin);
                                 }),
         "its table is no bound on its branch");
  setup.meters.note_table(from_child);

  std::vector<Table> terms{std::move(from_child)};
  for (const HeldFunction& function : setup.node.functions) {
    const Rank other = lower_end(function, position.self);
    if (other != position.self && position.children[position.branch_of(other)] == child) {
      terms.push_back(without_offset(function));
    }
  }
  for (const Rank variable : scope_of(terms)) {
    if (variable > child) minimise_out(setup, variable, terms);
  }
  return setup.minimise(terms, scope_of(terms).contains(child) ? Scope{child} : Scope{});
}

Table table_for_parent(const NodeSetup& setup, std::span<const Table> branch_bounds) {
  const Rank self = setup.position.self;
  std::vector<Table> terms(branch_bounds.begin(), branch_bounds.end());
  for (const HeldFunction& function : setup.node.functions) {
    if (lower_end(function, self) == self) terms.push_back(without_offset(function));
  }
  if (terms.empty()) return Table::from_costs({}, std::vector<Cost>{0}, setup.workspace.budget);
  const bool has_one_term = terms.size() == 1;

  const Scope scope = scope_of(terms);
  for (std::size_t dropped = 0; scope.size() - dropped > setup.plan.strategy.kp; ++dropped) {
    minimise_out(setup, scope.begin()[dropped], terms);
  }
  Table table = terms.size() == 1 ? terms.front() : setup.minimise(terms, {});
  count_disclosure(setup, table, has_one_term);
  return table;
}

}  // namespace asymdpop
