#include "agent/asymdpop/asymdpop.h"

#include "agent/inference/inference_node.h"

namespace asymdpop {

Algorithm asymdpop_algorithm() {
  return {
      .traits = {.name = "asymdpop", .propagation = Propagation::table_sets, .can_be_sealed = true},
      .message_types = {{kUtil, "UTILSET"}, {kValue, "VALUE"}, {kCondition, "CONDITION"}},
      .make_node = make_node<InferenceNode>};
}

}  // namespace asymdpop
