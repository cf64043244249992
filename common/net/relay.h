#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <vector>

#include "common/net/event_loop.h"
#include "common/net/listener.h"

namespace asymdpop {

// Pairs two connections that bring the same token, and copies bytes between them. It dials nobody,
// and has no key with which to read what it carries.
//
// 1. At most kMostGreeting connections have no seat. A further one ends the oldest.
// 2. Each token has two seats. A connection that takes one ends the earlier one in it.
// 3. A connection that is not paired ends after `seconds_to_wait`. A party then dials again.
// 4. A pair has one buffer for each direction, and so takes no more than its reader does.
class Relay {
 public:
  static constexpr std::size_t kMostGreeting = 256;

  // It must last for as long as the loop runs.
  Relay(EventLoop& loop, Listener listener, double seconds_to_wait);
  Relay(const Relay&) = delete;
  Relay& operator=(const Relay&) = delete;
  ~Relay();

  // Ends all links, and takes only these tokens from now on.
  void admit(const std::vector<std::string>& tokens);

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace asymdpop
