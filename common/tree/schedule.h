#pragma once

#include <boost/container/small_vector.hpp>
#include <cstdint>
#include <optional>
#include <vector>

#include "common/tree/operation_count.h"
#include "common/tree/scope.h"

namespace asymdpop {

// A table's position in Schedule::scopes.
using Slot = std::uint32_t;
using Slots = boost::container::small_vector<Slot, 8>;

// The result is the minimum, over the batch, of the sum of the inputs. An empty batch is a join.
struct Step {
  Slots inputs;
  Scope batch;
  Slot result = 0;
};

// The tables that a node starts from.
struct NodeTables {
  struct Branch {
    Rank child = 0;
    Slot tables = 0;  // It sent this many.
  };

  Rank node = 0;
  std::vector<Branch> branches;  // These are in rising rank.
  // The tables of each branch come in turn, and then the node's functions.
  std::vector<Scope> scopes;
};

// All that one node computes. Each table is an input of at most one step, or else is sent.
struct Schedule {
  std::vector<Scope> scopes;  // Those of NodeTables come first, and then the results.
  std::vector<Step> steps;    // They run in this order.
  std::vector<Slot> sent;     // At a root, these are the terms of the optimum.
};

// A step over more joint cells than this is not worth describing.
inline constexpr double kHopelessCells = 1e30;

struct ScheduleRequest {
  const VariableFacts& facts;
  std::uint32_t kp = 0;
  std::uint32_t ke = 0;
  // The scheduler adds the operations that grow faster than the schedule does.
  OperationCount& operations;
  double most_cells = kHopelessCells;
};

// Decides from scopes alone what a node joins and eliminates, and in which order. The planner calls
// it to predict a run and the agent to carry one out. It gives up at a step over `most_cells`, or
// once `operations` is over its limit.
using Scheduler = std::optional<Schedule> (*)(NodeTables tables, const ScheduleRequest& request);

// A node must keep `input` after `step` to choose the batch's values later, or because
// the step will run again, for other cut values, without a new version of it.
bool is_kept(const Schedule& schedule, const Step& step, Slot input, const VariableFacts& facts);

}  // namespace asymdpop
