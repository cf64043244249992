#pragma once

#include <atomic>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "common/annealing/search_size.h"
#include "common/base/error.h"
#include "common/base/progress.h"
#include "coordinator/planner/declarations.h"
#include "coordinator/planner/exposure.h"
#include "coordinator/planner/forecast.h"
#include "coordinator/planner/pruning/bucket_tree.h"
#include "proto/launch.pb.h"

namespace asymdpop {

// No refusal advises more memory than this.
inline constexpr std::uint64_t kLargestMachineBytes = std::uint64_t{1} << 40;

// All that the coordinator decides before a run, from scopes and domain sizes alone.
struct Plan {
  struct Memory {
    std::uint64_t overhead = 0;      // The process takes this without its tables.
    std::uint64_t table_budget = 0;  // Its limit leaves this for tables.
    std::uint32_t buckets = 0;       // In a pruned run, so many share that.
  };

  // Three agents compute in secure mode. Its tree only gives the order of elimination.
  struct Committee {
    std::vector<AgentIndex> members;
    bool reveal_own = false;
    double rounds = 0;
    // If it searches, it is forecast to take so many assignments through so many sweeps.
    std::optional<SearchSize> search;
    wire::SearchTerms search_terms;
  };

  Structure structure;
  Graph graph;
  Strategy strategy;
  Placement placement;
  std::uint32_t cell_bytes = 0;
  // The forecast is blank unless the algorithm has one, and the traffic unless it makes tables.
  Forecast forecast;
  std::vector<NodeTraffic> traffic;  // There is one for each rank.
  std::vector<Memory> memory;        // There is one for each agent.
  ExposureForecast exposure;
  std::optional<Committee> committee;
  std::optional<BucketTree> buckets;  // Only a pruned run has them.
  std::optional<Error> refusal;       // If set, this says why it should not be run.

  // The planner did this much work, as its WorkBudget counts it.
  double planning_seconds = 0;

  const AlgorithmTraits& algorithm() const { return strategy.algorithm; }
  // Requires a committee.
  std::vector<std::string> committee_names() const;
  std::size_t running_totals() const;
  // These return the peak of one agent's whole process, and the highest peak of any.
  double peak_memory_bytes(AgentIndex agent) const;
  double peak_memory_bytes() const;
};

struct PlanRequest {
  std::span<const Member> members;
  const wire::Settings& settings;
  AlgorithmTraits algorithm;
  // It plans for cells at least this wide. The planner sees no cost, so it guesses from the scale.
  std::uint32_t cell_bytes = 2;
  // This bounds all of the planner's work, as its WorkBudget counts it.
  double most_planning_seconds = 10;
  OnProgress on_progress;
};

// The same request gives the same plan. Throws an Error if the declarations disagree, the settings
// do not suit them, or inference has no tree that can be forecast. If `cancelled` is set it settles
// for what it has.
Plan make_plan(const PlanRequest& request, const std::atomic<bool>& cancelled);

// Returns the plan if its run would take at most `seconds`, and gives up soon if it would not.
// Requires an algorithm that has a forecast and runs on a tree.
std::optional<Plan> make_plan_within(double seconds, const PlanRequest& request,
                                     const std::atomic<bool>& cancelled);

}  // namespace asymdpop
