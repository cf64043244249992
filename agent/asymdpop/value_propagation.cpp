#include "agent/asymdpop/value_propagation.h"

#include <utility>

#include "proto/asymdpop.pb.h"

namespace asymdpop {
namespace {

// Lines 19 to 21, and line 14 at the root. The paper takes one argmin over all of EV, which would
// undo the mini-batches. Going through the eliminations backwards, each batch needs only its own
// bucket, as all other variables of that have their values by then.
void choose_eliminated_values(TableStore& tables, const NodeSetup& setup, Assignment& assignment) {
  const Schedule& schedule = tables.schedule();
  for (auto step = schedule.steps.rbegin(); step != schedule.steps.rend(); ++step) {
    std::vector<Table> bucket;
    for (const Slot input : step->inputs) {
      if (!schedule.scopes[input].intersects(step->batch)) continue;
      for (const Rank variable : schedule.scopes[input]) {
        expect(assignment.contains(variable) != step->batch.contains(variable),
               "it does not assign exactly the variables that it should");
      }
      bucket.push_back(tables.take_input(input));
    }
    setup.meters.nclo += choose_best(bucket, step->batch, setup.workspace, assignment);
  }
  tables.free_unless_kept();
}

// Line 18. The child's tables name its separator and its interface descendants. Any other value
// that is known of its branch goes down too.
Assignment values_for(std::size_t branch, const Scope& named_by_tables,
                      const Assignment& assignment, const Position& position) {
  Assignment values;
  for (const Rank variable : named_by_tables) {
    expect(assignment.contains(variable), "it leaves a variable without a value");
    values[variable] = assignment.at(variable);
  }
  values.insert(assignment.lower_bound(position.children[branch]),
                assignment.lower_bound(position.end_of(branch)));
  return values;
}

}  // namespace

Message values_from_root(Cost optimum, Assignment assignment) {
  wire::Values body;
  body.set_infeasible(optimum == kForbidden);
  return message_with(kValue, body, std::move(assignment));
}

void propagate_values(Message message, UtilityPropagation& utility, const NodeSetup& setup,
                      Effects& effects) {
  const Position& position = setup.position;
  // The paper has no hard constraints. Any values would look like an answer, and tell the others
  // more.
  if (body_of<wire::Values>(message).infeasible()) {
    utility.tables().free_unless_kept();
    effects.value = 0;
    for (const Rank child : position.children) {
      effects.send(child, values_from_root(kForbidden, {}));
    }
    return;
  }
  Assignment& assignment = message.assignment;
  choose_eliminated_values(utility.tables(), setup, assignment);

  // A variable that no function names is in no table, and any value is best.
  if (setup.plan.facts.site[position.self] == position.self) assignment.emplace(position.self, 0);
  expect(assignment.contains(position.self), "it gives the receiver no value");
  effects.value = assignment[position.self];

  // Lines 17 and 22. Every child needs its value, even where nothing was eliminated.
  for (std::size_t branch = 0; branch < position.children.size(); ++branch) {
    Message values{.type = kValue};
    values.assignment = values_for(branch, utility.variables_of(branch), assignment, position);
    effects.send(position.children[branch], std::move(values));
  }
}

}  // namespace asymdpop
