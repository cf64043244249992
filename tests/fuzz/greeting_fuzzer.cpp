// What anyone may say to the relay. It must give a seat for just the bytes that a party sends.

#include <cstdint>
#include <cstdlib>

#include "common/net/relay_greeting.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace asymdpop;
  const std::string_view bytes(reinterpret_cast<const char*>(data), size);
  const std::optional<RelaySeat> seat = seat_in(bytes);
  // The relay looks after each piece, wherever the network has cut them.
  bool was_refused = false;
  for (std::size_t heard = 0; heard <= size; ++heard) {
    const bool may_go_on = can_begin_greeting(bytes.substr(0, heard));
    if (may_go_on && (was_refused || heard > kGreetingBytes)) std::abort();
    was_refused = !may_go_on;
  }
  if (seat && (was_refused || bytes != greeting_for(*seat) || !is_relay_token(seat->token))) {
    std::abort();
  }
  return 0;
}
