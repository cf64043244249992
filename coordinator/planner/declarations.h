#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "common/tree/structure.h"
#include "proto/problem.pb.h"

namespace asymdpop {

// What the planner knows of one agent.
struct Member {
  std::string name;
  wire::Declaration declaration;
  std::uint64_t memory_limit = 0;
  std::vector<std::string> pinned_committee;  // Its file accepts no other, if it names one.
};

// Throws ProtocolError if no correct agent could have written the declaration.
void check_well_formed(const wire::Declaration& declaration);

// Throws an Error unless all who declare a resource agree on it, and its owner is among them.
void check_resources(std::span<const Member> members);

// Returns the problem that well-formed declarations describe together. A domain has the order that
// the variable's host gave it. Throws an Error that names both agents if two disagree.
Structure merge_declarations(std::span<const Member> members);

}  // namespace asymdpop
