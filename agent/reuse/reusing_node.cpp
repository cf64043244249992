#include "agent/reuse/reusing_node.h"

#include <algorithm>
#include <optional>

namespace asymdpop {
namespace {

// Returns how much more every cell costs in `now`, if that is the same for all.
std::optional<Cost> rise_between(const Table& before, const Table& now) {
  if (before.dimensions != now.dimensions) return std::nullopt;
  std::optional<Cost> rise;
  for (std::uint64_t cell = 0, cells = now.cell_count(); cell < cells; ++cell) {
    const Cost old_cost = before.cost(cell);
    const Cost new_cost = now.cost(cell);
    if ((old_cost == kForbidden) != (new_cost == kForbidden)) return std::nullopt;
    if (new_cost == kForbidden) continue;
    if (rise && rise != new_cost - old_cost) return std::nullopt;
    rise = new_cost - old_cost;
  }
  return rise.value_or(0);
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
    values_ = std::move(message);
    has_turned_ = false;
    return pass_values_down(effects);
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
    if (rise_between(functions_[index].table, functions[index].table) == 0) continue;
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
    values_ = values_from_root(*effects.optimum, {});
    return pass_values_down(effects);
  }
  const wire::Renewal renewal = choose_what_to_send();
  const bool is_renewal = std::exchange(phase_, Phase::awaiting_values) == Phase::gathering;
  has_turned_ = is_renewal && renewal.positions().empty() && !is_awaited_above();
  if (has_turned_) return pass_values_down(effects);
  utility_.send_to_parent(effects);
  if (is_renewal) effects.messages.back().second.body = renewal.SerializeAsString();
}

// It drops the others from the store.
wire::Renewal ReusingNode::choose_what_to_send() {
  wire::Renewal renewal;
  *renewal.mutable_sources() = sources_;
  TableStore& tables = utility_.tables();
  const std::vector<Slot>& slots = tables.schedule().sent;
  sent_.resize(slots.size());
  for (std::uint32_t index = 0; index < slots.size(); ++index) {
    if (!tables.holds(slots[index])) continue;
    const Table& table = tables.get(slots[index]);
    const std::optional<Cost> rise =
        phase_ == Phase::gathering ? rise_between(sent_[index].table, table) : std::nullopt;
    if (rise) {
      sent_[index].rise = *rise;
      tables.take(slots[index]);
    } else {
      sent_[index] = {table};
      renewal.add_positions(index);
    }
  }
  return renewal;
}

bool ReusingNode::is_awaited_above() const {
  return std::ranges::any_of(sources_, [this](Rank source) {
    const bool is_in_tree = setup_.node.tree_begin <= source && source < setup_.node.tree_end;
    return is_in_tree && source != position().self && !position().is_descendant(source);
  });
}

Cost ReusingNode::unsent_cost() const {
  Cost sum = 0;
  for (const Sent& sent : sent_) sum = add_costs(sum, sent.rise);
  return sum;
}

void ReusingNode::pass_values_down(Effects& effects) {
  phase_ = Phase::at_rest;
  propagate_values(values_, utility_, setup_, effects);
  for (auto& [child, message] : std::exchange(effects.messages, {})) {
    std::pair now(message.assignment, message.body);
    const auto told = told_.find(child);
    if (told != told_.end() && told->second == now) continue;
    told_[child] = std::move(now);
    effects.send(child, std::move(message));
  }
}

}  // namespace asymdpop
