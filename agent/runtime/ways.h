#pragma once

#include <optional>
#include <string>
#include <vector>

#include "common/net/dialer.h"
#include "proto/control.pb.h"

namespace asymdpop {

// What an agent brings to each of its links.
struct OwnEnd {
  std::string name;
  std::string address;  // It is empty if the agent only dials out.
  std::optional<Address> relay;
  bool falls_back = true;  // Otherwise a link has only its first way.
};

// One way for two agents to meet.
struct Way {
  std::optional<Destination> destination;  // Without one, the peer dials this agent.
  std::string text;                        // It is as in "at 192.0.2.1:7101".
};

// Returns the ways in the order in which both agents try them: the one whose name sorts first
// dials, the other dials, both dial the relay. Throws ProtocolError if there is none, or if the
// peer's address, key or token is not valid.
std::vector<Way> ways_between(const OwnEnd& own, const wire::Peer& peer);

}  // namespace asymdpop
