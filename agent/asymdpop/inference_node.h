#pragma once

#include <memory>
#include <vector>

#include "agent/asymdpop/value_propagation.h"

namespace asymdpop {

// A node of the paper's algorithm: it waits for its children's tables, sends its own up, and passes
// the values down. DPOP is the same node with other sites.
class InferenceNode : public Node {
 public:
  InferenceNode(const NodeSetup& setup, std::vector<HeldFunction> functions,
                std::unique_ptr<FunctionSupply> supply);

  void start(Effects& effects) override;
  void receive(Rank from, Message message, Effects& effects) override;

 private:
  void go_on_if_complete(Effects& effects);

  NodeSetup setup_;
  std::vector<HeldFunction> functions_;
  UtilityPropagation utility_;
  bool awaits_values_ = false;
};

}  // namespace asymdpop
