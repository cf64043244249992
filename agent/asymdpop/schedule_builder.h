#pragma once

#include <algorithm>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "common/tree/schedule.h"

namespace asymdpop {

// A schedule in the making. Its slots are the children's tables, then the node's functions, and
// then the results of its steps.
class ScheduleBuilder {
 public:
  // `request` must outlive it.
  ScheduleBuilder(NodeTables tables, const ScheduleRequest& request)
      : request_(request),
        node_(tables.node),
        branches_(std::move(tables.branches)),
        schedule_{.scopes = std::move(tables.scopes)},
        first_result_(schedule_.scopes.size()) {
    for (const NodeTables::Branch& branch : branches_) first_function_ += branch.tables;
  }

  Rank node() const { return node_; }
  const std::vector<NodeTables::Branch>& branches() const { return branches_; }
  Slot first_function() const { return first_function_; }
  Slot first_result() const { return first_result_; }
  bool is_function(Slot slot) const { return slot >= first_function_ && slot < first_result_; }
  bool is_result(Slot slot) const { return slot >= first_result_; }

  // Adding a step makes the references that these return invalid.
  const std::vector<Scope>& scopes() const { return schedule_.scopes; }
  const Scope& scope(Slot slot) const { return schedule_.scopes[slot]; }

  Scope joint_scope(const Slots& slots) const {
    Scope joint;
    for (const Slot slot : slots) joint.unite(scope(slot));
    return joint;
  }

  // Adds the step that joins `inputs` and eliminates `batch`, and returns the slot of its result.
  Slot eliminate(const Slots& inputs, const Scope& batch) {
    const Scope joint = joint_scope(inputs);
    is_hopeless_ = is_hopeless_ || request_.facts.cells(joint) > request_.most_cells;
    const auto result = static_cast<Slot>(schedule_.scopes.size());
    schedule_.scopes.push_back(joint.without(batch));
    schedule_.steps.push_back({inputs, batch, result});
    return result;
  }

  Slot join(const Slots& inputs) { return eliminate(inputs, {}); }

  // Gives further inputs to the step that computes `result`, which then runs after all others.
  // Requires that no step uses `result`, and that its scope includes theirs.
  void join_into(Slot result, std::span<const Slot> inputs) {
    std::vector<Step>& steps = schedule_.steps;
    const auto step = std::ranges::find(steps, result, &Step::result);
    step->inputs.insert(step->inputs.end(), inputs.begin(), inputs.end());
    std::rotate(step, step + 1, steps.end());
  }

  // Returns nothing if a limit of the request was passed.
  std::optional<Schedule> finish(std::vector<Slot> sent) && {
    if (is_hopeless_ || request_.operations.is_over()) return std::nullopt;
    schedule_.sent = std::move(sent);
    return std::move(schedule_);
  }

 private:
  const ScheduleRequest& request_;
  Rank node_;
  std::vector<NodeTables::Branch> branches_;
  Schedule schedule_;
  Slot first_function_ = 0;
  Slot first_result_;
  bool is_hopeless_ = false;
};

}  // namespace asymdpop
