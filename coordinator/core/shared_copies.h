#pragma once

#include <span>
#include <vector>

#include "coordinator/planner/declarations.h"
#include "proto/control.pb.h"

// Several agents can each have a copy of a shared function. Only one copy is used, so they must
// have the same costs. The coordinator compares digests of them that it cannot compute itself.
namespace asymdpop {

// Two copies to compare: that of the function's first declarer, and another.
struct CopyPair {
  const Structure::Function* function = nullptr;
  const Structure::Declarer* first = nullptr;
  const Structure::Declarer* other = nullptr;
};

// An agent's seed asks for digests, and its Ready gives them, in this order.
std::vector<CopyPair> copies_to_compare(const Structure& structure);

// `digests` has each agent's Ready. Throws an Error that names the function and its holders if two
// copies differ.
void check_copies_agree(const Structure& structure, std::span<const Member> members,
                        std::span<const wire::Ready* const> digests);

}  // namespace asymdpop
