#include "common/net/relay_greeting.h"

#include <fmt/format.h>

#include "common/net/keys.h"

namespace asymdpop {

std::string new_relay_token() {
  return fmt::format("{:016x}{:016x}", random_epoch(), random_epoch());
}

bool is_relay_token(std::string_view text) {
  return text.size() == kTokenBytes && text.find_first_not_of("0123456789abcdef") == text.npos;
}

std::string greeting_for(const RelaySeat& seat) {
  return fmt::format("{}{}{}", kGreetingStart, seat.is_server ? 'S' : 'C', seat.token);
}

bool can_begin_greeting(std::string_view bytes) {
  return bytes.size() <= kGreetingBytes &&
         kGreetingStart.starts_with(bytes.substr(0, kGreetingStart.size()));
}

std::optional<RelaySeat> seat_in(std::string_view greeting) {
  if (greeting.size() != kGreetingBytes || !can_begin_greeting(greeting)) return std::nullopt;
  const char letter = greeting[kGreetingStart.size()];
  const std::string_view token = greeting.substr(kGreetingStart.size() + 1);
  if (!is_relay_token(token) || (letter != 'S' && letter != 'C')) return std::nullopt;
  return RelaySeat{std::string(token), letter == 'S'};
}

}  // namespace asymdpop
