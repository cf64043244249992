#pragma once

#include <map>
#include <set>
#include <vector>

#include "agent/core/node.h"
#include "agent/sealed/pads.h"

namespace asymdpop {

// A node's padded tables in one pass of sealed mode: it adds up those of equal scope, opens those
// that it needs, and passes the others on.
class SealedRelay {
 public:
  // `setup` must outlive it.
  explicit SealedRelay(const NodeSetup& setup) : setup_(setup) {}

  // `part` is the function, or its slice for the present cut values.
  void add_own(const HeldFunction& function, const Table& part);
  // Takes the padded tables out of a child's message.
  void add_received(Rank from, Message& message, Effects& effects);

  // The plain tables for this node's eliminations, by rising scope.
  std::vector<Table> open_those_needed_here();
  void pass_on_the_rest(Message& message, Effects& effects);

 private:
  Rank opener_of(const Scope& scope) const;
  bool can_read(const PaddedTable& padded) const;
  const Table& record_view(const PaddedTable& padded, Effects& effects) const;
  void count_learnt(const PaddedTable& padded, const Table& sum);

  const NodeSetup& setup_;
  std::map<Scope, PaddedTable> sums_;
  std::set<std::vector<Dimension>> seen_;  // A later pass can bring the same slice again.
};

}  // namespace asymdpop
