#include "cluster/party/addresses.h"

#include <optional>

#include "common/base/error.h"
#include "common/input/words.h"
#include "common/net/look_up.h"

namespace asymdpop {
namespace {

Address reachable(const Address& address) {
  if (!address.is_wildcard()) return address;
  throw bad_input("give the name or address of one machine, since {} is only for listening",
                  address.host);
}

}  // namespace

bool is_nowhere(std::string_view text) { return lower_case(text) == "none"; }

Address read_listening_address(std::string_view text) {
  if (const std::optional<Address> address = parse_address(text)) return *address;
  throw bad_input("give HOST:PORT, such as 127.0.0.1:{0}, or 0.0.0.0:{0} for every interface",
                  kCoordinatorPort);
}

Address read_remote_address(std::string_view text) {
  const std::optional<Address> address = parse_address(text);
  if (address && address->port != 0) return reachable(*address);
  throw bad_input("give HOST:PORT, such as 192.0.2.1:{0} or [2001:db8::1]:{0}", kCoordinatorPort);
}

Address read_advertised_address(std::string_view text) {
  std::optional<Address> address = parse_address(text);
  if (!address) address = parse_address(fmt::format("{}:0", text));
  if (address) return reachable(*address);
  throw bad_input("give HOST or HOST:PORT, such as 192.0.2.2 or [2001:db8::2]:7101");
}

Address address_to_bind(const Address& address, const Warn& warn) {
  const LookUpResult found = look_up(address);
  if (found.numeric.empty()) {
    throw bad_input("cannot listen on {}: cannot look up {}: {}; give an address of this machine",
                    to_string(address), address.host, found.failure);
  }
  const Address& numeric = found.numeric.front();
  if (numeric.is_loopback() && !address.is_loopback()) {
    warn(
        fmt::format("{} is {} here, so only agents on this machine can reach it; for others, give "
                    "--listen this machine's address on the network",
                    address.host, numeric.host));
  }
  return numeric;
}

}  // namespace asymdpop
