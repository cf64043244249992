#pragma once

#include <memory>
#include <string>

#include "common/net/address.h"
#include "common/net/event_loop.h"
#include "common/net/relay_greeting.h"

namespace asymdpop {

// A local socket that leads to one seat at a relay. Whenever ZeroMQ connects to it, it dials the
// relay, greets it and copies bytes. It admits no other process.
//
// ZeroMQ could greet a proxy by itself, but version 4.3 aborts the process if such a socket is
// closed after the proxy has failed it.
class RelayDoor {
 public:
  // Requires a numeric address.
  RelayDoor(EventLoop& loop, const Address& relay, const RelaySeat& seat);
  RelayDoor(const RelayDoor&) = delete;
  RelayDoor& operator=(const RelayDoor&) = delete;
  ~RelayDoor();

  // Returns its address in the form that ZeroMQ takes.
  std::string endpoint() const { return "ipc://@" + name_; }

 private:
  class State;

  std::string name_;
  std::shared_ptr<State> state_;
};

}  // namespace asymdpop
