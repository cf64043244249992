#include "common/net/dialer.h"

#include <fmt/format.h>

#include <utility>

namespace asymdpop {

Dialer::Dialer(EventLoop& loop, zmq::socket_t dealer, Address address,
               std::function<void(Socket::Parts&)> on_message, LookUpHandlers look_up_handlers)
    : loop_(loop),
      socket_(loop, std::move(dealer),
              [this, handler = std::move(on_message)](Socket::Parts& parts) {
                look_up_.reset();  // The party answers, so it has not moved.
                handler(parts);
              }),
      address_(std::move(address)),
      look_up_handlers_(std::move(look_up_handlers)) {}

// An event for a monitor that has gone would block ZeroMQ's thread for ever.
Dialer::~Dialer() {
  if (monitor_) zmq_socket_monitor(socket_.handle().handle(), nullptr, 0);
}

void Dialer::watch_for_refusal(zmq::context_t& context, Task on_refused) {
  const std::string events = "inproc://refusals/" + to_string(address_);
  zmq_socket_monitor(socket_.handle().handle(), events.c_str(), ZMQ_EVENT_HANDSHAKE_FAILED_AUTH);
  zmq::socket_t pair(context, zmq::socket_type::pair);
  pair.connect(events);
  monitor_.emplace(loop_, std::move(pair),
                   [task = std::move(on_refused)](Socket::Parts&) { task(); });
}

void Dialer::dial() {
  if (address_.is_numeric()) return connect_to(address_);
  start_look_up();
}

void Dialer::beat(const Silence& silence) {
  if (!dialled_) return;
  // By itself ZeroMQ never dials again after a malformed answer, nor leaves a relay that takes its
  // bytes and passes none on.
  if (silence.is_time_to_redial()) connect_to(*dialled_);
  if (silence.has_timed_out() && !address_.is_numeric() && !look_up_) start_look_up();
}

std::optional<std::string> Dialer::look_up_trouble() const {
  if (dialled_) return std::nullopt;
  return fmt::format("cannot look up {}: {}", address_.host,
                     look_up_failure_.value_or("no name server has answered yet"));
}

// Drops the earlier connection, and all that waits to be sent.
void Dialer::connect_to(Address numeric) {
  if (dialled_) socket_.disconnect(tcp_endpoint(*dialled_));
  dialled_ = std::move(numeric);
  socket_.connect(tcp_endpoint(*dialled_));
}

void Dialer::start_look_up() {
  look_up_.emplace(loop_, address_, [this](const LookUpResult& result) { finish_look_up(result); });
}

void Dialer::finish_look_up(const LookUpResult& result) {
  constexpr double kRetrySeconds = 0.5;
  look_up_.reset();
  if (result.numeric) {
    if (dialled_ && dialled_->host == result.numeric->host) return;
    connect_to(*result.numeric);
    look_up_handlers_.on_found();
  } else if (!dialled_) {
    // The name may be yet to come, as that of a container which is still starting.
    loop_.after(kRetrySeconds, [this, alive = std::weak_ptr(alive_)] {
      if (!alive.expired()) start_look_up();
    });
    if (!std::exchange(look_up_failure_, result.failure)) look_up_handlers_.on_failure();
  }
}

}  // namespace asymdpop
