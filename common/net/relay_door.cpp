#include "common/net/relay_door.h"

#include <sys/socket.h>
#include <unistd.h>

#include "common/net/connection.h"

// clang-format off
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/local/stream_protocol.hpp>
// clang-format on

namespace asymdpop {

class RelayDoor::State : public std::enable_shared_from_this<State> {
 public:
  // A name that begins with a zero is in no folder, and goes with the process.
  State(EventLoop& loop, const std::string& name, const Address& relay, const RelaySeat& seat)
      : loop_(loop),
        acceptor_(loop.context(), Local::endpoint('\0' + name)),
        relay_(boost::asio::ip::make_address(relay.host), relay.port),
        greeting_(greeting_for(seat)) {}

  void accept() {
    if (!acceptor_.is_open()) return;
    acceptor_.async_accept([self = shared_from_this()](Failure failure, Local::socket socket) {
      constexpr double kSecondsForRoom = 0.1;  // The process may have run out of files.
      if (!self->acceptor_.is_open()) return;
      if (failure) return self->loop_.after(kSecondsForRoom, [self] { self->accept(); });
      if (is_own(socket)) self->lead_out(std::make_shared<Connection>(std::move(socket)));
      self->accept();
    });
  }

  void close() {
    boost::system::error_code ignored;
    acceptor_.close(ignored);
    if (outer_) outer_->close();
  }

 private:
  using Local = boost::asio::local::stream_protocol;
  using Failure = const boost::system::error_code&;

  static bool is_own(Local::socket& socket) {
    ucred caller{};
    socklen_t size = sizeof caller;
    return ::getsockopt(socket.native_handle(), SOL_SOCKET, SO_PEERCRED, &caller, &size) == 0 &&
           caller.pid == ::getpid();
  }

  // If this fails, `inner` ends, and ZeroMQ connects again.
  void lead_out(const std::shared_ptr<Connection>& inner) {
    if (outer_) outer_->close();
    outer_ = std::make_shared<Connection>(Connection::Stream(loop_.context()));
    outer_->stream().async_connect(
        relay_, [inner, outer = outer_, greeting = greeting_](Failure failure) {
          boost::system::error_code unsent = failure;
          // A new connection has room for these few bytes.
          if (!unsent) outer->stream().write_some(boost::asio::buffer(greeting), unsent);
          if (!unsent) outer->splice(inner);
        });
  }

  EventLoop& loop_;
  Local::acceptor acceptor_;
  boost::asio::ip::tcp::endpoint relay_;
  std::string greeting_;
  std::shared_ptr<Connection> outer_;
};

RelayDoor::RelayDoor(EventLoop& loop, const Address& relay, const RelaySeat& seat)
    : name_("asymdpop-" + new_relay_token()),
      state_(std::make_shared<State>(loop, name_, relay, seat)) {
  state_->accept();
}

RelayDoor::~RelayDoor() { state_->close(); }

}  // namespace asymdpop
