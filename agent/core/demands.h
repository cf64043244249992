#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "common/tree/strategy.h"
#include "proto/control.pb.h"

namespace asymdpop {

// What an agent's own file requires of a run, whatever the coordinator says.
struct Demands {
  Privacy privacy = Privacy::plain;  // A stronger mode will do too.
  bool reveal_own = false;
  bool hides_limits = false;  // It declares no running totals, so the run needs --search.
  std::vector<wire::CommitteeMember> committee;  // If there are any, shares go to these keys only.
  // If there are any, its peers are among them, and it serves on a committee only for all that are
  // not absent.
  std::vector<wire::CommitteeMember> agents;
  // Of `agents`, only these may be absent, and only while `at_least` remain.
  std::set<std::string> optional;
  std::size_t at_least = 0;
  std::optional<std::uint32_t> rounds_per_day;  // If it stays, it takes part in no more.

  bool needs_committee() const { return reveal_own || hides_limits || !committee.empty(); }
};

// Throws an Error, which says how to start the coordinator, if the seed falls short of `demands`.
void check_demands(const Demands& demands, const std::string& own_name, const wire::Seed& seed);

// Throws an Error unless the run may go on without these distinct agents.
void check_absent(const Demands& demands, std::span<const std::string> absent);

}  // namespace asymdpop
