#include "agent/runtime/ways.h"

#include <algorithm>

#include "common/base/error.h"
#include "common/net/keys.h"

namespace asymdpop {

std::vector<Way> ways_between(const OwnEnd& own, const wire::Peer& peer) {
  const std::optional<Address> address = parse_address(peer.address());
  expect((address || peer.address().empty()) && is_valid_key(peer.public_key()),
         "a peer has no valid address or key");
  const bool sorts_first = own.name <= peer.name();
  std::vector<Way> ways;
  if (address) ways.push_back({Destination{*address, peer.public_key()}, "at " + peer.address()});
  if (!own.address.empty()) ways.push_back({std::nullopt, "by its call to " + own.address});
  if (!sorts_first) std::ranges::reverse(ways);
  if (own.relay) {
    expect(is_relay_token(peer.relay_token()), "a peer has no valid token for the relay");
    ways.push_back(
        {Destination{*own.relay, peer.public_key(), RelaySeat{peer.relay_token(), !sorts_first}},
         "through the relay at " + to_string(*own.relay)});
  }
  expect(!ways.empty(), "it has no relay for two agents that only dial out");
  if (!own.falls_back) ways.resize(1);
  return ways;
}

}  // namespace asymdpop
