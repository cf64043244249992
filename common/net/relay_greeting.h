#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

// What a party says to the relay: "asymdpop", a letter for its seat, and a token. The relay says
// nothing of its own.
namespace asymdpop {

// One of the two ends of a relayed link.
struct RelaySeat {
  std::string token;
  bool is_server = false;  // This end is the server of the CURVE handshake.
};

inline constexpr std::string_view kGreetingStart = "asymdpop";
inline constexpr std::size_t kTokenBytes = 32;
inline constexpr std::size_t kGreetingBytes = kGreetingStart.size() + 1 + kTokenBytes;

std::string new_relay_token();
bool is_relay_token(std::string_view text);

std::string greeting_for(const RelaySeat& seat);
bool can_begin_greeting(std::string_view bytes);
// Returns nothing unless the bytes are one whole greeting.
std::optional<RelaySeat> seat_in(std::string_view greeting);

}  // namespace asymdpop
