#pragma once

#include <memory>
#include <string_view>
#include <vector>

#include "agent/asymdpop/value_propagation.h"

// Inference under a memory limit. Where the tables would not fit, the planner picks cut variables,
// and utility propagation runs once for each combination of their values, on slices of the tables.
namespace asymdpop {

inline constexpr std::uint32_t kCondition = 3;
inline constexpr std::uint32_t kFirstOwnType = 4;

// Returns the paper's node, or one that makes several passes if its agent knows of a cut variable.
std::unique_ptr<Node> make_inference_node(
    const NodeSetup& setup, std::vector<HeldFunction> functions,
    std::unique_ptr<FunctionSupply> supply = std::make_unique<FunctionSupply>());

// Returns the algorithm that runs such nodes on the functions that they hold. The logs show its
// kUtil messages as `name_of_util`.
Algorithm inference_algorithm(const AlgorithmTraits& traits, std::string_view name_of_util);

}  // namespace asymdpop
