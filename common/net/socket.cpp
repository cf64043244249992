#include "common/net/socket.h"

#include <utility>
#include <zmq_addon.hpp>

namespace asymdpop {
namespace {

// Repeats a call that a signal interrupted.
template <typename Function>
auto uninterrupted(Function function) {
  for (;;) {
    try {
      return function();
    } catch (const zmq::error_t& error) {
      if (error.num() != EINTR) throw;
    }
  }
}

}  // namespace

Socket::Socket(EventLoop& loop, zmq::socket_t socket, std::function<void(Parts&)> on_message)
    : loop_(loop),
      socket_(std::move(socket)),
      watch_(loop, socket_.get(zmq::sockopt::fd)),
      on_message_(std::move(on_message)) {
  drain_soon();
}

void Socket::connect(const std::string& endpoint) {
  drain_soon();
  uninterrupted([&] { socket_.connect(endpoint); });
}

void Socket::disconnect(const std::string& endpoint) {
  drain_soon();
  try {
    uninterrupted([&] { socket_.disconnect(endpoint); });
  } catch (const zmq::error_t& error) {
    if (error.num() != ENOENT) throw;
  }
}

bool Socket::send(std::span<zmq::message_t> parts) {
  drain_soon();
  try {
    // Only the interrupted part is repeated, since those before it have gone.
    for (zmq::message_t& part : parts) {
      const auto more = &part == &parts.back() ? zmq::send_flags::none : zmq::send_flags::sndmore;
      const auto send_part = [&] { return socket_.send(part, more | zmq::send_flags::dontwait); };
      if (!uninterrupted(send_part)) return false;
    }
    return true;
  } catch (const zmq::error_t& error) {
    if (error.num() != EHOSTUNREACH) throw;
    return false;
  }
}

// Any call on the socket can swallow the edge that would have announced an incoming message.
void Socket::drain_soon() {
  if (std::exchange(will_drain_, true)) return;
  loop_.post([this, alive = std::weak_ptr(alive_)] {
    if (!alive.expired()) drain();
  });
}

void Socket::drain() {
  constexpr int kMostInOneTurn = 64;  // Then timers and other sockets get theirs.
  const auto has_message = [this] { return (socket_.get(zmq::sockopt::events) & ZMQ_POLLIN) != 0; };
  will_drain_ = true;
  int handled = 0;
  for (; handled < kMostInOneTurn && uninterrupted(has_message); ++handled) {
    Parts parts;
    // After an interruption this goes on with the next part, and keeps those that it has.
    const auto receive = [&] {
      return zmq::recv_multipart(socket_, std::back_inserter(parts), zmq::recv_flags::dontwait);
    };
    if (uninterrupted(receive)) on_message_(parts);
  }
  will_drain_ = false;
  if (handled == kMostInOneTurn) return drain_soon();
  if (std::exchange(is_watching_, true)) return;
  watch_.when_readable([this, alive = std::weak_ptr(alive_)] {
    if (alive.expired()) return;
    is_watching_ = false;
    drain();
  });
}

}  // namespace asymdpop
