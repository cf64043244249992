#include "agent/sealed/padded_functions.h"

#include <algorithm>
#include <utility>

namespace asymdpop {

PaddedFunctions::PaddedFunctions(const NodeSetup& setup)
    : setup_(setup), budget_(setup.workspace.budget) {
  const wire::Seed& seed = setup.plan.seed;
  expect(seed.infinity_bit() == 0, "it asks for a sealing that shows costs beside forbidden cells");
  const auto node = std::ranges::lower_bound(seed.nodes(), setup.position.self, {},
                                             [](const wire::SeedNode& one) { return one.rank(); });
  for (const wire::HeldFunction& function : node->functions()) {
    opener_keys_[Scope::of(function.scope())] = function.opener_key();
  }
}

void PaddedFunctions::unpack(Rank child, Message& util, Effects& effects) {
  auto body = body_of<wire::UtilSet>(util);
  expect(body.pads_size() == std::ranges::count(util.tables, true, &Table::padded),
         "its pads do not match its tables");
  auto pads = body.mutable_pads()->begin();
  for (const Table& table : util.tables) {
    if (!table.padded) continue;
    expect(std::ranges::is_sorted(table.dimensions), "a padded table is not in rank order");
    PaddedTable padded{table, std::move(*pads++)};
    if (!setup_.plan.hosts(child) && can_read(padded)) {
      count_learnt(padded, record_view(padded, effects));
    }
    // The pads come off at once, so that a bad key is blamed on the child that brought it.
    if (opener_of(table.scope()) == setup_.position.self) {
      padded = {remove_pads(padded, setup_.keys, budget_)};
    }
    add_padded(sums_[table.scope()], std::move(padded), budget_);
  }
  std::erase_if(util.tables, [](const Table& table) { return table.padded; });
}

std::vector<HeldFunction> PaddedFunctions::exchange(std::vector<HeldFunction> own) {
  for (const HeldFunction& function : own) {
    const Scope scope = function.table.scope();
    PaddedTable padded =
        pad(function.table, std::string(opener_keys_[scope]), setup_.keys, budget_);
    padded.pads.mutable_keys(0)->set_shared(!function.private_index);
    add_padded(sums_[scope], std::move(padded), budget_);
  }
  std::vector<HeldFunction> opened;
  std::erase_if(sums_, [&](const auto& entry) {
    if (opener_of(entry.first) != setup_.position.self) return false;
    opened.push_back({costs_in(remove_pads(entry.second, setup_.keys, budget_), budget_)});
    return true;
  });
  return opened;
}

void PaddedFunctions::pack(Message& util, Effects& effects) {
  const bool leaves_agent = !setup_.plan.hosts(setup_.position.parent);
  wire::UtilSet body;
  for (auto& [scope, padded] : std::exchange(sums_, {})) {
    if (leaves_agent && can_read(padded)) record_view(padded, effects);
    util.tables.push_back(std::move(padded.table));
    *body.add_pads() = std::move(padded.pads);
  }
  util.body = body.SerializeAsString();
}

Rank PaddedFunctions::opener_of(const Scope& scope) const {
  return setup_.plan.facts.deepest_site(scope, setup_.node.tree_begin);
}

// The audit must know that an agent can read whatever is sealed to any of its nodes, wherever it
// passes.
bool PaddedFunctions::can_read(const PaddedTable& padded) const {
  return setup_.meters.disclosure.is_on() && setup_.plan.hosts(opener_of(padded.table.scope()));
}

const Table& PaddedFunctions::record_view(const PaddedTable& padded, Effects& effects) const {
  const Table raw = remove_pads(padded, setup_.keys, budget_);
  effects.opened.push_back({costs_in(raw, budget_), raw});
  return effects.opened.back().table;
}

// This is the paper's rule from the reader's side, as the owners cannot know what a sum holds.
void PaddedFunctions::count_learnt(const PaddedTable& padded, const Table& sum) {
  if (!seen_.insert(sum.dimensions).second) return;
  const auto unknown = std::ranges::count_if(padded.pads.keys(), [&](const wire::PadKey& key) {
    return !key.shared() && key.sender_key() != setup_.keys.public_key();
  });
  for (std::uint64_t cell = 0; cell < sum.cell_count(); ++cell) {
    if (unknown == 1 || sum.cost(cell) == 0) setup_.meters.disclosure.learn(unknown);
  }
}

}  // namespace asymdpop
