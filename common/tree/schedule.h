#pragma once

#include <boost/container/small_vector.hpp>
#include <cstdint>
#include <optional>
#include <vector>

#include "common/tree/operation_count.h"
#include "common/tree/scope.h"
#include "common/tree/strategy.h"

namespace asymdpop {

// A table's position in Schedule::scopes.
using Slot = std::uint32_t;
using Slots = boost::container::small_vector<Slot, 8>;

// result = the minimum, over the batch, of the sum of the inputs. An empty batch is a plain join.
struct Step {
  Slots inputs;
  Scope batch;
  Slot result = 0;
};

// The tables that a node starts from.
struct NodeTables {
  struct Branch {
    Rank child = 0;
    Slot tables = 0;  // How many it sent.
  };

  Rank node = 0;
  std::vector<Branch> branches;  // By rising rank.
  // The tables of each branch in turn, then the node's functions.
  std::vector<Scope> scopes;
};

// All that one node computes. Each table is an input of at most one step, or else is sent.
struct Schedule {
  std::vector<Scope> scopes;  // Those of NodeTables, then the results.
  std::vector<Step> steps;    // In the order to run them.
  std::vector<Slot> sent;     // At a root, the terms of the optimum.
};

// A step over more joint cells than this is not worth describing.
inline constexpr double kHopelessCells = 1e30;

// Decides from scopes alone what a node joins and eliminates, and in which order. The planner calls
// it to predict a run and the agent to carry one out. Gives up at a step over `most_cells`.
std::optional<Schedule> make_schedule(NodeTables tables, const VariableFacts& facts,
                                      const Strategy& strategy, double most_cells = kHopelessCells);

// This form also counts the operations that grow faster than the schedule does, and gives up once
// they are over their limit.
std::optional<Schedule> make_schedule(NodeTables tables, const VariableFacts& facts,
                                      const Strategy& strategy, double most_cells,
                                      OperationCount& operations);

// Whether a node must keep `input` after `step`: to choose the batch's values later, or because
// the step will run again, for other cut values, without a new version of it.
bool is_kept(const Schedule& schedule, const Step& step, Slot input, const VariableFacts& facts);

}  // namespace asymdpop
