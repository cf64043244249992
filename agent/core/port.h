#pragma once

#include <cstdint>
#include <vector>

#include "agent/core/local_plan.h"
#include "proto/control.pb.h"
#include "proto/peer.pb.h"

namespace asymdpop {

// A message between agents as it travels: its head, then the cells of the tables that it announces.
struct PeerMessage {
  wire::PeerHeader head;
  std::vector<Table> tables;

  std::uint64_t byte_count() const {
    std::uint64_t bytes = head.ByteSizeLong();
    for (const Table& table : tables) bytes += table.byte_count();
    return bytes;
  }
};

// How an agent's messages leave it. The network runtime and the simulator each provide one.
class AgentPort {
 public:
  virtual ~AgentPort() = default;

  // A driver adds to a report what only it can measure: the process's memory and its links' bytes.
  virtual void send(wire::ToCoordinator message) = 0;
  virtual void send(PeerIndex peer, PeerMessage message) = 0;
};

}  // namespace asymdpop
