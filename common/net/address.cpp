#include "common/net/address.h"

#include <arpa/inet.h>
#include <fmt/format.h>

#include <algorithm>

#include "common/base/numeral.h"
#include "common/base/text.h"

namespace asymdpop {

bool Address::is_numeric() const {
  const std::string without_zone = host.substr(0, host.find('%'));
  in6_addr number{};
  return ::inet_pton(is_ipv6() ? AF_INET6 : AF_INET, without_zone.c_str(), &number) == 1;
}

bool Address::is_loopback() const {
  if (!is_numeric()) return host == "localhost";
  return host.starts_with("127.") || host.starts_with("::ffff:127.") || host == "::1";
}

std::optional<Address> parse_address(std::string_view text) {
  const std::size_t colon = text.rfind(':');
  if (colon == std::string_view::npos) return std::nullopt;
  const std::optional<std::uint16_t> port = read_numeral<std::uint16_t>(text.substr(colon + 1));
  std::string_view host = text.substr(0, colon);
  const bool is_bracketed = host.starts_with('[') && host.ends_with(']');
  if (is_bracketed) host = host.substr(1, host.size() - 2);
  const auto belongs = [is_bracketed](char letter) {
    return is_alphanumeric(letter) || letter == '.' ||
           (is_bracketed ? letter == ':' || letter == '%' : letter == '-' || letter == '_');
  };
  if (!port || host.empty() || (!is_alphanumeric(host.front()) && host.front() != ':') ||
      !std::ranges::all_of(host, belongs)) {
    return std::nullopt;
  }
  return Address{std::string(host), *port};
}

std::string to_string(const Address& address) {
  return address.is_ipv6() ? fmt::format("[{}]:{}", address.host, address.port)
                           : fmt::format("{}:{}", address.host, address.port);
}

std::string tcp_endpoint(const Address& address) { return "tcp://" + to_string(address); }

}  // namespace asymdpop
