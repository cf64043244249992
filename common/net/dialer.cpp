#include "common/net/dialer.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace asymdpop {

Dialer::Dialer(EventLoop& loop, zmq::socket_t dealer, Destination destination,
               std::function<void(Socket&, Socket::Parts&)> on_message,
               LookUpHandlers look_up_handlers)
    : loop_(loop),
      socket_(loop, std::move(dealer),
              [this, handler = std::move(on_message)](Socket::Parts& parts) {
                look_up_.reset();  // The party answers, so it has not moved.
                untried_.clear();
                handler(socket_, parts);
              }),
      destination_(std::move(destination)),
      look_up_handlers_(std::move(look_up_handlers)) {}

// An event for a monitor that has gone would block ZeroMQ's thread for ever.
Dialer::~Dialer() {
  if (monitor_) zmq_socket_monitor(socket_.handle().handle(), nullptr, 0);
}

void Dialer::watch_handshakes(zmq::context_t& context, Task on_refused) {
  const std::string events = "inproc://handshakes/" + to_string(destination_.address);
  zmq_socket_monitor(socket_.handle().handle(), events.c_str(),
                     ZMQ_EVENT_HANDSHAKE_FAILED_AUTH | ZMQ_EVENT_HANDSHAKE_FAILED_NO_DETAIL);
  zmq::socket_t pair(context, zmq::socket_type::pair);
  pair.connect(events);
  monitor_.emplace(loop_, std::move(pair), [this, task = std::move(on_refused)](auto& event) {
    if (*event.front().template data<std::uint16_t>() == ZMQ_EVENT_HANDSHAKE_FAILED_AUTH) {
      return task();
    }
    was_hung_up_on_ = true;
  });
}

void Dialer::dial() {
  if (destination_.address.is_numeric()) return connect_to(destination_.address);
  start_look_up();
}

void Dialer::beat(const Silence& silence) {
  if (!dialled_) return;
  // By itself ZeroMQ never dials again after a malformed answer, nor leaves a proxy that takes its
  // bytes and passes none on.
  if (silence.is_time_to_redial()) connect_to(*dialled_);
  if (silence.has_timed_out() && !destination_.address.is_numeric() && !look_up_) start_look_up();
}

std::optional<std::string> Dialer::look_up_trouble() const {
  if (dialled_) return std::nullopt;
  return fmt::format("cannot look up {}: {}", destination_.address.host,
                     look_up_failure_.value_or("no name server has answered yet"));
}

std::string Dialer::endpoint() const { return door_ ? door_->endpoint() : tcp_endpoint(*dialled_); }

// Drops the earlier connection, and all that waits to be sent.
void Dialer::connect_to(Address numeric) {
  if (dialled_) socket_.disconnect(endpoint());
  dialled_ = std::move(numeric);
  if (destination_.seat) door_.emplace(loop_, *dialled_, *destination_.seat);
  socket_.handle().set(zmq::sockopt::ipv6, dialled_->is_ipv6());
  socket_.connect(endpoint());
}

void Dialer::try_next_address() {
  constexpr double kSecondsForAddress = 2;
  if (untried_.empty() || std::exchange(awaits_next_address_, true)) return;
  after(kSecondsForAddress, [this] {
    awaits_next_address_ = false;
    if (untried_.empty()) return;
    untried_.push_back(*dialled_);
    connect_to(untried_.front());
    untried_.erase(untried_.begin());
    look_up_handlers_.on_found();
    try_next_address();
  });
}

void Dialer::start_look_up() {
  look_up_.emplace(loop_, destination_.address,
                   [this](const LookUpResult& result) { finish_look_up(result); });
}

void Dialer::finish_look_up(const LookUpResult& result) {
  constexpr double kRetrySeconds = 0.5;
  look_up_.reset();
  if (!result.numeric.empty()) {
    untried_ = result.numeric;
    if (std::ranges::count(untried_, dialled_) == 0) {
      connect_to(untried_.front());
      look_up_handlers_.on_found();
    }
    // Those after the present one come first, so that a new look-up keeps the turns.
    std::rotate(untried_.begin(), std::ranges::find(untried_, dialled_), untried_.end());
    std::erase(untried_, *dialled_);
    try_next_address();
  } else if (!dialled_) {
    // The name may be yet to come, as that of a container which is still starting.
    after(kRetrySeconds, [this] { start_look_up(); });
    if (!std::exchange(look_up_failure_, result.failure)) look_up_handlers_.on_failure();
  }
}

void Dialer::after(double seconds, Task task) {
  loop_.after(seconds, [alive = std::weak_ptr(alive_), task = std::move(task)] {
    if (!alive.expired()) task();
  });
}

}  // namespace asymdpop
