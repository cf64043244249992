#pragma once

#include "common/base/error.h"
#include "common/problem/problem.h"
#include "proto/control.pb.h"

// These functions convert the model's types to and from their wire messages.
namespace asymdpop {

wire::Value to_wire(const Value& value);
// Throws ProtocolError if the value has no kind, or is a number that equals nothing.
Value from_wire(const wire::Value& value);

wire::Variable to_wire(const std::string& name, const std::string& agent, const Domain& domain);
// Throws ProtocolError unless the variable has at least one value and none twice.
Domain domain_of(const wire::Variable& variable);

wire::Status to_wire(Status status);
Status from_wire(wire::Status status);

// Returns what an agent tells the coordinator of its share. It shows nothing of the costs but their
// decimal places.
wire::Declaration declare(const Problem& share);

// Declarations that mean the same sum have the same key. `number` is the limit's in the agent's.
using LimitKey = std::pair<std::string, std::uint32_t>;
inline LimitKey key_of(const wire::Limit& limit, const std::string& agent, std::uint32_t number) {
  return limit.public_name().empty() ? LimitKey(agent, number) : LimitKey(limit.public_name(), 0);
}

}  // namespace asymdpop
