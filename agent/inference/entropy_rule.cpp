#include "agent/inference/entropy_rule.h"

#include <algorithm>

namespace asymdpop {
namespace {

struct Contents {
  std::vector<const HeldFunction*> functions;  // Those that are still a whole term of the table.
  bool has_other_terms = false;
};

// The cell of `function` that adds to `cell` of `table`.
std::uint64_t cell_within(const Table& function, const Table& table, std::uint64_t cell) {
  std::uint64_t within = 0;
  for (auto inner = table.dimensions.rbegin(); inner != table.dimensions.rend(); ++inner) {
    within += (inner->first + cell % inner->size) * function.stride(inner->variable);
    cell /= inner->size;
  }
  return within;
}

bool is_another_agents(Rank node, const NodeSetup& setup) {
  const auto known = setup.run.variables.find(node);
  return known == setup.run.variables.end() || !known->second.is_local;
}

// A function of one variable counts once it leaves its agent, and a larger one if it lies on an
// ancestor's variable and does so.
bool faces_another_agent(const HeldFunction& function, const NodeSetup& setup) {
  const Scope scope = function.table.scope();
  const bool parent_is_other = is_another_agents(setup.position.parent, setup);
  if (scope.size() == 1) {
    const Rank site = setup.run.facts.lowest_site(scope, setup.brief.tree_begin);
    return parent_is_other || is_another_agents(site, setup);
  }
  return std::ranges::any_of(scope, [&](Rank variable) {
    return variable < setup.position.self &&
           (parent_is_other || is_another_agents(variable, setup));
  });
}

}  // namespace

void count_disclosure(const Table& table, Slot slot, const Schedule& schedule, Slot first_function,
                      std::span<const HeldFunction> functions, const NodeSetup& setup) {
  Contents contents;
  for (std::vector<Slot> open{slot}; !open.empty();) {
    const Slot next = open.back();
    open.pop_back();
    if (next < first_function || !schedule.scopes[slot].includes(schedule.scopes[next])) {
      contents.has_other_terms = true;
    } else if (next < first_function + functions.size()) {
      contents.functions.push_back(&functions[next - first_function]);
    } else {
      const Slots& inputs = std::ranges::find(schedule.steps, next, &Step::result)->inputs;
      open.insert(open.end(), inputs.begin(), inputs.end());
    }
  }
  for (const HeldFunction* function : contents.functions) {
    const bool is_alone = !contents.has_other_terms && function->table.scope() == table.scope();
    const bool leaves_alone = is_alone && is_another_agents(setup.position.parent, setup);
    if (!leaves_alone && !faces_another_agent(*function, setup)) continue;
    if (!is_alone && table.offset > 0) continue;
    for (std::uint64_t cell = 0, count = table.cell_count(); cell < count; ++cell) {
      if (!is_alone && table.cost(cell) != 0) continue;
      setup.meters.disclosure.reveal(*function, cell_within(function->table, table, cell));
    }
  }
}

}  // namespace asymdpop
