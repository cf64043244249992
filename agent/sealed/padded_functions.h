#pragma once

#include <map>
#include <set>
#include <string_view>
#include <vector>

#include "agent/asymdpop/function_supply.h"
#include "agent/sealed/pads.h"

namespace asymdpop {

// The functions that pass one node under pads. It pads its own, adds up those of equal scope, opens
// the sums that it must eliminate from, and sends the others on.
class PaddedFunctions : public FunctionSupply {
 public:
  explicit PaddedFunctions(const NodeSetup& setup);

  void unpack(Rank child, Message& util, Effects& effects) override;
  // The sums that it returns are in the order of their scopes.
  std::vector<HeldFunction> exchange(std::vector<HeldFunction> own) override;
  void pack(Message& util, Effects& effects) override;

 private:
  Rank opener_of(const Scope& scope) const;
  bool can_read(const PaddedTable& padded) const;
  const Table& record_view(const PaddedTable& padded, Effects& effects) const;
  void count_learnt(const PaddedTable& padded, const Table& sum);

  NodeSetup setup_;
  const MemoryBudget& budget_;
  std::map<Scope, std::string_view> opener_keys_;  // These are for the scopes of its own functions.
  std::map<Scope, PaddedTable> sums_;
  std::set<std::vector<Dimension>> seen_;  // A later pass can bring the same slice again.
};

}  // namespace asymdpop
