#include "agent/gnle/gnle.h"

#include "agent/inference/inference_node.h"

namespace asymdpop {

Algorithm gnle_algorithm() {
  return {.traits = {.name = "gnle", .propagation = Propagation::single_table},
          .message_types = {{kUtil, "UTIL"}, {kValue, "VALUE"}, {kCondition, "CONDITION"}},
          .make_node = make_node<InferenceNode>};
}

}  // namespace asymdpop
