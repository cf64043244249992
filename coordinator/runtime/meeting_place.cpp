#include "coordinator/runtime/meeting_place.h"

#include <algorithm>
#include <map>
#include <utility>

#include "common/base/text.h"
#include "common/net/footprint.h"
#include "common/net/relay_greeting.h"

namespace asymdpop {

MeetingPlace::MeetingPlace(EventLoop& loop, std::string host, std::optional<Listener> listener,
                           const Timeouts& timeouts, RoomForFiles room_for_files)
    : loop_(loop),
      host_(std::move(host)),
      seconds_to_wait_(timeouts.peer),
      room_for_files_(room_for_files) {
  if (!listener) return;
  port_ = listener->address.port;
  relay_.emplace(loop_, std::move(*listener), seconds_to_wait_);
}

std::optional<Address> MeetingPlace::open_if_needed(std::span<const Contact> agents) {
  const auto only_dials = [](const Contact& agent) { return agent.peer.address().empty(); };
  if (port_ != 0 || std::ranges::none_of(agents, only_dials)) return std::nullopt;
  const Address address = unserved_.emplace(listen_on({host_, 0})).address;
  port_ = address.port;
  loop_.post([this] { relay_.emplace(loop_, std::move(*unserved_), seconds_to_wait_); });
  return address;
}

void MeetingPlace::give_tokens(std::span<wire::Seed> seeds, std::span<const Contact> agents) {
  if (port_ == 0) return;
  std::map<std::pair<std::string, std::string>, std::string> by_pair;
  std::vector<std::string> tokens;
  std::size_t seats_needed = 0;
  for (std::size_t agent = 0; agent < seeds.size(); ++agent) {
    const wire::Peer& own = agents[agent].peer;
    seeds[agent].set_relay_port(port_);
    for (wire::Peer& peer : *seeds[agent].mutable_peers()) {
      std::string& token = by_pair[std::minmax(own.name(), peer.name())];
      if (token.empty()) token = tokens.emplace_back(new_relay_token());
      peer.set_relay_token(token);
      seats_needed += own.address().empty() && peer.address().empty() ? 1 : 0;
    }
  }
  room_for_files_.require(kPartyFiles + (agents.size() + seats_needed) * kFilesToAnswer,
                          "for " + plural(seats_needed / 2, "relayed link"));
  loop_.post([this, tokens = std::move(tokens)] { relay_->admit(tokens); });
}

}  // namespace asymdpop
