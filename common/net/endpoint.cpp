#include "common/net/endpoint.h"

#include <array>
#include <utility>

#include "common/base/error.h"

namespace asymdpop {
namespace {

constexpr int kOwnSockets = 16;
constexpr std::size_t kKeyBytes = 32;
// The listening socket has this domain. That of a socket at a relay is the one key that it admits.
constexpr std::string_view kAllowList = "asymdpop";

zmq::message_t without_copying(const Blob& blob) {
  const auto release = [](void*, void* hold) { delete static_cast<Blob*>(hold); };
  return {const_cast<std::byte*>(blob.memory.get()), blob.size, release, new Blob(blob)};
}

zmq::message_t text(std::string_view content) { return {content.data(), content.size()}; }

}  // namespace

bool Route::send(const OutgoingFrame& frame) const {
  Socket::Parts parts;
  if (!connection.empty()) parts.push_back(text(connection));
  parts.push_back(text(frame.header.SerializeAsString()));
  if (frame.data.size > 0) parts.push_back(without_copying(frame.data));
  return socket != nullptr && socket->send(parts);
}

Error OtherVersion::must_upgrade(std::string_view sender, std::string_view receiver) const {
  return failure("{} must upgrade AsymDPOP: {} has protocol version {}, and {} has version {}",
                 version_ < kProtocolVersion ? sender : receiver, sender, version_, receiver,
                 kProtocolVersion);
}

wire::Frame Arrival::header() const {
  wire::Frame frame;
  expect(!parts.empty() && parts.size() <= 2 &&
             frame.ParseFromArray(parts[0].data(), static_cast<int>(parts[0].size())),
         "it is not a frame");
  if (frame.version() != kProtocolVersion) throw OtherVersion(frame.version());
  return frame;
}

std::span<const std::byte> Arrival::data() const {
  if (parts.size() < 2) return {};
  return {parts[1].data<std::byte>(), parts[1].size()};
}

Endpoint::Endpoint(EventLoop& loop, KeyPair keys, std::optional<Listener> listener,
                   const Timeouts& timeouts, Handlers handlers, unsigned more_dialers)
    : loop_(loop),
      keys_(std::move(keys)),
      timeouts_(timeouts),
      handlers_(std::move(handlers)),
      // Dialers count twice, as those of one attempt may still be closing when the next dials.
      context_(1, kOwnSockets + 2 * static_cast<int>(more_dialers)) {
  // Without a handler at this address, CURVE admits anyone who knows the server's public key.
  zmq::socket_t authenticator(context_, zmq::socket_type::rep);
  authenticator.set(zmq::sockopt::linger, 0);
  authenticator.bind("inproc://zeromq.zap.01");
  authenticator_.emplace(loop_, std::move(authenticator),
                         [this](Socket::Parts& request) { authenticate(request); });

  if (!listener) return;
  zmq::socket_t router = make_socket(zmq::socket_type::router);
  router.set(zmq::sockopt::ipv6, listener->address.is_ipv6());
  router.set(zmq::sockopt::router_mandatory, true);
  router.set(zmq::sockopt::curve_server, true);
  router.set(zmq::sockopt::zap_domain, kAllowList);
  router.set(zmq::sockopt::use_fd, listener->socket.release());
  router.bind(tcp_endpoint(listener->address));
  listener_.emplace(loop_, std::move(router), [this](Socket::Parts& parts) { deliver(parts); });
}

void Endpoint::allow(const std::vector<std::string>& public_keys) {
  allowed_.clear();
  for (std::size_t index = 0; index < public_keys.size(); ++index) {
    allowed_[public_keys[index]] = index;
  }
}

std::unique_ptr<Dialer> Endpoint::dial(const Destination& destination, DialHandlers handlers) {
  zmq::socket_t dealer = make_socket(zmq::socket_type::dealer);
  if (destination.seat && destination.seat->is_server) {
    dealer.set(zmq::sockopt::curve_server, true);
    dealer.set(zmq::sockopt::zap_domain, destination.public_key);
  } else {
    dealer.set(zmq::sockopt::curve_publickey, keys_.public_key);
    dealer.set(zmq::sockopt::curve_serverkey, destination.public_key);
  }
  auto dialer = std::make_unique<Dialer>(
      loop_, std::move(dealer), destination,
      [handler = std::move(handlers.on_arrival)](Socket& socket, Socket::Parts& parts) {
        handler({{&socket}, parts});
      },
      std::move(handlers.look_up));
  if (handlers.on_refused) dialer->watch_handshakes(context_, std::move(handlers.on_refused));
  dialer->dial();
  return dialer;
}

zmq::socket_t Endpoint::make_socket(zmq::socket_type type) {
  constexpr std::int64_t kFrameOverhead = 1024;
  constexpr int kLongestRedialMilliseconds = 500;
  const int timeout_milliseconds = static_cast<int>(timeouts_.peer * 1000);
  zmq::socket_t socket(context_, type);
  socket.set(zmq::sockopt::curve_secretkey, keys_.secret_key);
  socket.set(zmq::sockopt::linger, 0);
  socket.set(zmq::sockopt::maxmsgsize, static_cast<std::int64_t>(kChunkBytes) + kFrameOverhead);
  socket.set(zmq::sockopt::sndhwm, 0);  // The channel's window bounds what waits to be sent.
  socket.set(zmq::sockopt::rcvhwm, static_cast<int>(kWindowBytes / kChunkBytes));
  // TCP would wait for minutes on a dead connection; give it up and dial again instead.
  socket.set(zmq::sockopt::tcp_maxrt, timeout_milliseconds);
  socket.set(zmq::sockopt::connect_timeout, timeout_milliseconds / 2);
  socket.set(zmq::sockopt::reconnect_ivl_max, kLongestRedialMilliseconds);
  return socket;
}

// Answers a request of ZeroMQ's authentication protocol (RFC 27), whose parts are the version, id,
// domain, address, routing id, mechanism and key.
void Endpoint::authenticate(Socket::Parts& request) {
  std::array<char, 41> key{};
  if (request.size() == 7 && request[6].size() == kKeyBytes) {
    zmq_z85_encode(key.data(), request[6].data<std::uint8_t>(), kKeyBytes);
  }
  const std::string_view domain = request.at(2).to_string_view();
  const bool is_allowed =
      domain == kAllowList ? allowed_.contains(key.data()) : domain == key.data();
  std::array reply{
      text("1.0"), std::move(request.at(1)),           text(is_allowed ? "200" : "400"),
      text(""),    text(is_allowed ? key.data() : ""), text("")};
  authenticator_->send(reply);
  if (!is_allowed && handlers_.on_stranger) {
    handlers_.on_stranger(key.data(), request.at(3).to_string());
  }
}

void Endpoint::deliver(Socket::Parts& parts) {
  // The sender is the key that it proved to have, never something that it wrote.
  const char* key = zmq_msg_gets(parts.back().handle(), "User-Id");
  const auto sender = key == nullptr ? allowed_.end() : allowed_.find(key);
  if (sender == allowed_.end()) return;
  handlers_.on_arrival(sender->second,
                       {{&*listener_, parts.front().to_string()}, std::span(parts).subspan(1)});
}

}  // namespace asymdpop
