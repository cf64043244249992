#include "agent/inference/sealed_relay.h"

#include <algorithm>
#include <utility>

namespace asymdpop {

void SealedRelay::add_own(const HeldFunction& function, const Table& part) {
  const MemoryBudget& budget = setup_.workspace.budget;
  PaddedTable padded = pad(part, function.opener_key, setup_.keys, budget);
  padded.pads.mutable_seeds(0)->set_shared(!function.private_index);
  add_padded(sums_[part.scope()], std::move(padded), budget);
}

void SealedRelay::add_received(Rank from, Message& message, Effects& effects) {
  wire::UtilSet body;
  expect(body.ParseFromString(message.body) &&
             body.pads_size() == std::ranges::count(message.tables, true, &Table::padded) &&
             (body.pads().empty() || setup_.run.strategy.sealed),
         "its pads do not match its tables");
  auto pads = body.mutable_pads()->begin();
  for (const Table& table : message.tables) {
    if (!table.padded) continue;
    expect(std::ranges::is_sorted(table.dimensions), "a padded table is not in rank order");
    PaddedTable padded{table, std::move(*pads++)};
    if (!setup_.run.variable(from).is_local && can_read(padded)) {
      count_learnt(padded, record_view(padded, effects));
    }
    // The pads come off at once, so that a bad seed is blamed on the child that brought it.
    if (opener_of(table.scope()) == setup_.position.self) {
      padded = {remove_pads(padded, setup_.keys, setup_.workspace.budget)};
    }
    add_padded(sums_[table.scope()], std::move(padded), setup_.workspace.budget);
  }
  std::erase_if(message.tables, [](const Table& table) { return table.padded; });
}

std::vector<Table> SealedRelay::open_those_needed_here() {
  std::vector<Table> opened;
  std::erase_if(sums_, [&](const auto& entry) {
    if (opener_of(entry.first) != setup_.position.self) return false;
    const MemoryBudget& budget = setup_.workspace.budget;
    opened.push_back(costs_in(remove_pads(entry.second, setup_.keys, budget), budget));
    return true;
  });
  return opened;
}

void SealedRelay::pass_on_the_rest(Message& message, Effects& effects) {
  const bool leaves_agent = !setup_.run.variable(setup_.position.parent).is_local;
  wire::UtilSet body;
  for (auto& [scope, padded] : std::exchange(sums_, {})) {
    if (leaves_agent && can_read(padded)) record_view(padded, effects);
    message.tables.push_back(std::move(padded.table));
    *body.add_pads() = std::move(padded.pads);
  }
  message.body = body.SerializeAsString();
}

Rank SealedRelay::opener_of(const Scope& scope) const {
  return setup_.run.facts.lowest_site(scope, setup_.brief.tree_begin);
}

// For the audit: an agent can read whatever is sealed to any of its nodes, wherever it passes.
bool SealedRelay::can_read(const PaddedTable& padded) const {
  if (!setup_.meters.disclosure.is_on()) return false;
  const auto opener = setup_.run.variables.find(opener_of(padded.table.scope()));
  return opener != setup_.run.variables.end() && opener->second.is_local;
}

const Table& SealedRelay::record_view(const PaddedTable& padded, Effects& effects) const {
  const Table raw = remove_pads(padded, setup_.keys, setup_.workspace.budget);
  effects.opened.push_back({costs_in(raw, setup_.workspace.budget), raw});
  return effects.opened.back().table;
}

void SealedRelay::count_learnt(const PaddedTable& padded, const Table& sum) {
  if (!seen_.insert(sum.dimensions).second) return;
  const auto unknown =
      std::ranges::count_if(padded.pads.seeds(), [&](const wire::SealedSeed& seed) {
        return !seed.shared() && seed.sender_key() != setup_.keys.public_key();
      });
  for (std::uint64_t cell = 0; cell < sum.cell_count(); ++cell) {
    if (unknown == 1 || sum.cost(cell) == 0) setup_.meters.disclosure.learn(unknown);
  }
}

}  // namespace asymdpop
