#include "agent/rivals/search/chain_node.h"

#include "proto/search.pb.h"

namespace asymdpop {

std::vector<MessageType> chain_message_types(const std::vector<MessageType>& own) {
  std::vector<MessageType> types{
      {kReady, "READY"}, {kTerminate, "TERMINATE"}, {kNewSolution, "NEW_SOLUTION"}};
  types.insert(types.end(), own.begin(), own.end());
  return types;
}

void ChainNode::announce_solution(const Assignment& solution, Cost cost, Effects& effects) {
  keep_solution(solution, cost);
  wire::NewSolution body;
  body.set_cost(cost);
  send_to_all_others(message_with(kNewSolution, body, solution), effects);
}

void ChainNode::announce_end(Effects& effects) {
  send_to_all_others({.type = kTerminate}, effects);
  finish(best_value_, best_cost_, effects);
}

void ChainNode::send_to_all_others(const Message& message, Effects& effects) const {
  for (Rank other = first(); other <= last(); ++other) {
    if (other != self()) effects.send(other, message);
  }
}

void ChainNode::handle(Rank from, Message message, Effects& effects) {
  if (message.type >= kFirstChainType) return handle_own(from, std::move(message), effects);
  expect(from == announcer(), "it announces what is not its to announce");
  if (message.type == kTerminate) return finish(best_value_, best_cost_, effects);
  keep_solution(message.assignment, received_cost(body_of<wire::NewSolution>(message).cost()));
}

void ChainNode::keep_solution(const Assignment& solution, Cost cost) {
  expect(assigns_range(solution, first(), last() + 1) && cost < best_cost_,
         "its solution is incomplete, or no better than the last");
  best_cost_ = cost;
  best_value_ = solution.at(self());
}

}  // namespace asymdpop
