#include "agent/reuse/reusing_node.h"

#include <cstring>

namespace asymdpop {
namespace {

// Requires tables of the same dimensions.
bool have_same_costs(const Table& one, const Table& other) {
  return one.offset == other.offset && one.cell_bytes == other.cell_bytes &&
         std::memcmp(one.memory.get(), other.memory.get(), one.byte_count()) == 0;
}

}  // namespace

ReusingNode::ReusingNode(const NodeSetup& setup)
    : setup_(setup),
      functions_(setup.node.functions),
      new_functions_(functions_),
      utility_(setup, std::make_unique<FunctionSupply>(), /*keeps_inputs=*/true) {}

void ReusingNode::receive(Rank from, Message message, Effects& effects) {
  if (message.type != kUtil) {
    expect(message.type == kValue, "its type does not belong here");
    expect(from == position().parent && phase_ >= Phase::awaiting_values,
           "it comes out of turn, or not from the parent");
    return pass_values_down(std::move(message), effects);
  }
  if (phase_ != Phase::first_pass) {
    const auto renewal = body_of<wire::Renewal>(message);
    message.body.clear();
    expect(position().is_descendant(from), "it is not from a child");
    take_turn(from, renewal.sources());
    utility_.discard_from(
        from, {renewal.positions().data(), renewal.positions().data() + renewal.positions_size()});
  }
  utility_.receive(from, std::move(message), effects);
  go_on_if_complete(effects);
}

void ReusingNode::renew(std::vector<HeldFunction> functions, const Sources& sources,
                        Effects& effects) {
  take_turn(position().self, sources);
  for (std::size_t index = 0; index < functions.size(); ++index) {
    if (have_same_costs(functions[index].table, functions_[index].table)) continue;
    utility_.discard_function(index);
    new_functions_.push_back(functions_[index] = std::move(functions[index]));
  }
  go_on_if_complete(effects);
}

void ReusingNode::take_turn(Rank from, const Sources& sources) {
  if (phase_ == Phase::at_rest) {
    phase_ = Phase::gathering;
    sources_ = sources;
    for (const Rank source : sources) {
      if (source == position().self) awaited_.insert(source);
      if (position().is_descendant(source)) {
        awaited_.insert(position().children[position().branch_of(source)]);
      }
    }
  }
  expect(awaited_.erase(from) == 1, "it comes out of turn, or from no source");
  told_.erase(from);
}

void ReusingNode::go_on_if_complete(Effects& effects) {
  if (!awaited_.empty() || !utility_.has_heard_all_children()) return;
  utility_.compute(std::exchange(new_functions_, {}));
  if (position().is_root()) {
    effects.optimum = utility_.optimum();
    return pass_values_down(values_from_root(*effects.optimum, {}), effects);
  }
  wire::Renewal renewal;
  *renewal.mutable_sources() = sources_;
  const std::vector<Slot>& sent = utility_.tables().schedule().sent;
  for (std::uint32_t index = 0; index < sent.size(); ++index) {
    if (utility_.tables().holds(sent[index])) renewal.add_positions(index);
  }
  utility_.send_to_parent(effects);
  if (std::exchange(phase_, Phase::awaiting_values) == Phase::gathering) {
    effects.messages.back().second.body = renewal.SerializeAsString();
  }
}

void ReusingNode::pass_values_down(Message values, Effects& effects) {
  phase_ = Phase::at_rest;
  propagate_values(std::move(values), utility_, setup_, effects);
  for (auto& [child, message] : std::exchange(effects.messages, {})) {
    std::pair now(message.assignment, message.body);
    const auto told = told_.find(child);
    if (told != told_.end() && told->second == now) continue;
    told_[child] = std::move(now);
    effects.send(child, std::move(message));
  }
}

}  // namespace asymdpop
