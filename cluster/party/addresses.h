#pragma once

#include <cstdint>
#include <string_view>

#include "common/input/source.h"
#include "common/net/address.h"

// Addresses as users give them, in a party's file or on the command line. Each reader throws an
// Error that says what it expects.
namespace asymdpop {

inline constexpr std::uint16_t kCoordinatorPort = 7100;
inline constexpr std::uint16_t kRelayPort = kCoordinatorPort - 1;

using AddressReader = Address (*)(std::string_view);

// Tells whether an agent is to listen nowhere, and only dial out.
bool is_nowhere(std::string_view text);
// Reads where to listen. Port 0 takes a free one.
Address read_listening_address(std::string_view text);
// Reads where to reach another party.
Address read_remote_address(std::string_view text);
// Reads where others reach this party. Without a port, the result has port 0.
Address read_advertised_address(std::string_view text);

// Returns the numeric address to listen on. It warns of a name that stands for loopback, as a
// machine's own name does on Debian, since whoever gives a name expects others to reach it.
Address address_to_bind(const Address& address, const Warn& warn);

}  // namespace asymdpop
