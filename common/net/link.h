#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "common/net/channel.h"
#include "common/net/endpoint.h"

namespace asymdpop {

// A channel on its way through a socket. Until it has a route, what is sent waits.
class Link {
 public:
  explicit Link(Channel channel) : channel_(std::move(channel)) {}

  std::uint64_t epoch() const { return channel_.epoch(); }
  std::uint64_t bytes_sent() const { return bytes_sent_; }

  bool has_route() const { return route_.socket != nullptr; }
  void set_route(Route route) { route_ = std::move(route); }
  void send(std::string head, const std::vector<Blob>& blobs = {});
  void send_heartbeat();
  // Asks for an answer by a route that may lead nowhere, and so carries none of the messages.
  void greet(const Route& route);

  // Works as Channel::receive does. The first frame sets the route, and later ones follow a caller
  // that has dialled the listening socket again.
  bool receive(const wire::Frame& header, const Arrival& arrival);

 private:
  void flush();

  Channel channel_;
  Route route_;
  std::optional<OutgoingFrame> held_back_;  // It found no connection, and goes first on the next.
  std::uint64_t bytes_sent_ = 0;
};

}  // namespace asymdpop
