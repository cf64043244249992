#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "common/base/error.h"
#include "common/net/channel.h"
#include "common/net/dialer.h"
#include "common/net/keys.h"
#include "common/net/listener.h"
#include "common/net/socket.h"
#include "common/net/timeouts.h"

namespace asymdpop {

// The way to one other party: a socket that dialled it, or the listening socket and a connection.
struct Route {
  Socket* socket = nullptr;
  std::string connection;  // This is empty for a socket that dialled.

  // Returns false if the connection is gone.
  bool send(const OutgoingFrame& frame) const;
};

// A frame is of another version of the protocol.
class OtherVersion : public ProtocolError {
 public:
  explicit OtherVersion(std::uint32_t version)
      : ProtocolError("it has another protocol version"), version_(version) {}

  Error must_upgrade(std::string_view sender, std::string_view receiver) const;

 private:
  std::uint32_t version_;
};

// A frame as it arrived.
struct Arrival {
  Route reply;
  std::span<zmq::message_t> parts;

  // Throws ProtocolError if it is not a frame of this version.
  wire::Frame header() const;
  std::span<const std::byte> data() const;
};

// A party's sockets. Every connection is encrypted with CURVE, and an incoming one is admitted only
// if its key is on the allow-list.
class Endpoint {
 public:
  struct Handlers {
    // `sender` is the position of its authenticated key in the allow-list.
    std::function<void(std::size_t sender, const Arrival&)> on_arrival;
    std::function<void(const std::string& key, const std::string& host)> on_stranger;
  };

  struct DialHandlers {
    std::function<void(const Arrival&)> on_arrival;
    Task on_refused;  // If set, it is called when the other party turns this one's key away.
    Dialer::LookUpHandlers look_up;
  };

  // It can dial one party and `more_dialers` others. Room for each costs time at start-up.
  Endpoint(EventLoop& loop, KeyPair keys, std::optional<Listener> listener,
           const Timeouts& timeouts, Handlers handlers, unsigned more_dialers = 0);

  // Replaces the allow-list.
  void allow(const std::vector<std::string>& public_keys);

  std::unique_ptr<Dialer> dial(const Destination& destination, DialHandlers handlers);

 private:
  zmq::socket_t make_socket(zmq::socket_type type);
  void authenticate(Socket::Parts& request);
  void deliver(Socket::Parts& parts);

  EventLoop& loop_;
  KeyPair keys_;
  Timeouts timeouts_;
  Handlers handlers_;
  zmq::context_t context_;
  std::map<std::string, std::size_t, std::less<>> allowed_;
  std::optional<Socket> authenticator_;
  std::optional<Socket> listener_;
};

}  // namespace asymdpop
