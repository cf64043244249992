#pragma once

#include <optional>
#include <span>
#include <string>

#include "common/base/machine.h"
#include "common/net/relay.h"
#include "common/net/timeouts.h"
#include "coordinator/core/seeds.h"

namespace asymdpop {

// The coordinator's relay, if it has one, and the tokens by which peers meet there. Its functions
// are for the worker's thread, and leave the relay itself to the loop's.
class MeetingPlace {
 public:
  MeetingPlace(EventLoop& loop, std::string host, std::optional<Listener> listener,
               const Timeouts& timeouts, RoomForFiles room_for_files);

  // If there is no relay yet and an agent only dials out, opens one and returns where.
  std::optional<Address> open_if_needed(std::span<const Contact> agents);
  // Gives each pair of peers a new token, and has the relay forget all others. Throws an Error if
  // the process has too few files for those that need it.
  void give_tokens(std::span<wire::Seed> seeds, std::span<const Contact> agents);

 private:
  EventLoop& loop_;
  std::string host_;
  double seconds_to_wait_;
  RoomForFiles room_for_files_;
  std::uint16_t port_ = 0;            // It is 0 while there is no relay.
  std::optional<Listener> unserved_;  // The loop's thread is yet to make the relay of this.
  std::optional<Relay> relay_;
};

}  // namespace asymdpop
