#include "common/expression/splitting/demands.h"

#include <algorithm>

#include "common/expression/splitting/search.h"
#include "common/expression/splitting/traced_lists.h"

namespace asymdpop::expression {
namespace {

// Returns what must all be true for the operation to be run: the cheapest and nearest first.
std::vector<Object> conditions_of(const Trace& trace, const Trace::Demand& demand) {
  std::vector<Object> conditions;
  for (std::vector<Object> waiting = demand.conditions; !waiting.empty();) {
    const Object condition = waiting.back();
    waiting.pop_back();
    trace.reading().spend_steps(10);
    const Trace::Node* node = trace.node_of(condition);
    if (node != nullptr && node->head.kind == Term::Kind::all) {
      waiting.insert(waiting.end(), node->operands.begin(), node->operands.end());
    } else if (node != nullptr) {
      conditions.push_back(condition);
    }
  }
  std::stable_partition(conditions.begin(), conditions.end(),
                        [&](const Object& one) { return !trace.is_wide(one); });
  // An operand that fails is the business of its own demand.
  conditions.push_back(
      make_container(Container::Kind::tuple, trace.node_of(demand.formula)->operands));
  return conditions;
}

// Most conditions have nothing to do with a failure, and to follow them all would take too long.
// So the search starts with none, and takes one on whenever that rules out what it has found.
void check_demand(const Application& application, Trace& trace, const Trace::Demand& demand) {
  const std::vector<Object> conditions = conditions_of(trace, demand);
  Search search{demand.formula, [](const std::optional<Object>& value) { return !value; }};
  for (;;) {
    std::optional<Positions> found;
    for (const bool is_rough : {true, false}) {
      search.is_rough = is_rough;
      if (!(found = find(trace, search))) return;
    }
    CellRunner runner(application, trace.reading().limits());
    for (std::size_t axis = 0; axis < found->size(); ++axis) runner.move(axis, (*found)[axis]);
    runner.cost(trace.reading());
    trace.reading().spend_steps(size_of(application.program.body) + found->size());
    const auto broken = std::ranges::find_if(conditions, [&](const Object& condition) {
      return !find(trace, {true, [](const auto&) { return true; }, {condition}, false, found});
    });
    if (broken == conditions.end()) throw untraceable("one of its operations cannot be followed");
    search.conditions.push_back(*broken);
  }
}

}  // namespace

void check_demands(const Application& application, Trace& trace) {
  for (const Trace::Demand& demand : trace.take_demands()) {
    if (range_of(trace, demand.formula).may_fail) check_demand(application, trace, demand);
  }
}

}  // namespace asymdpop::expression
