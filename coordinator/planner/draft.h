#pragma once

#include <functional>

#include "coordinator/planner/plan.h"
#include "coordinator/planner/work_budget.h"

namespace asymdpop {

// A plan before any refusal has been put into words.
struct Draft {
  enum class Obstacle {
    none,
    time,           // The run would take too long.
    memory,         // The tables do not fit.
    hopeless,       // Every tree that was tried has a step that no machine could compute.
    planning_work,  // No tree could be forecast within the planner's budget.
  };

  Plan plan;
  Obstacle obstacle = Obstacle::none;
  bool tables_fit = true;

  bool has_tree() const { return plan.placement.tree.size() > 0; }
};

using MakeDraft = std::function<Draft(const PlanRequest&, WorkBudget&)>;

}  // namespace asymdpop
