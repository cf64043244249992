#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace asymdpop {

// A TCP address. To listen on port 0 is to take a free port.
struct Address {
  std::string host;
  std::uint16_t port = 0;

  bool operator==(const Address&) const = default;
  bool is_ipv6() const { return host.find(':') != std::string::npos; }
  // Stands for every interface, so it can be listened on but not dialled.
  bool is_wildcard() const { return host == "0.0.0.0" || host == "::"; }
  // The host is a number, and needs no look-up.
  bool is_numeric() const;
  // Of names it knows only `localhost`, so ask it of what a look-up gave.
  bool is_loopback() const;
};

// Reads `name:port`, `1.2.3.4:port` or `[::1]:port`.
std::optional<Address> parse_address(std::string_view text);

std::string to_string(const Address& address);

// Writes a numeric address in the form that ZeroMQ takes.
std::string tcp_endpoint(const Address& address);

}  // namespace asymdpop
