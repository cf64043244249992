#include "common/net/relay.h"

#include "common/net/connection.h"
#include "common/net/relay_greeting.h"

// clang-format off
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/steady_timer.hpp>
// clang-format on

#include <array>
#include <chrono>
#include <deque>
#include <map>

namespace asymdpop {

class Relay::State {
 public:
  State(EventLoop& loop, Listener listener, double seconds_to_wait)
      : loop_(loop),
        acceptor_(loop.context(), listener.address.is_ipv6() ? Tcp::v6() : Tcp::v4(),
                  listener.socket.release()),
        time_to_wait_(static_cast<std::int64_t>(1000 * seconds_to_wait)) {
    accept();
  }

  void admit(const std::vector<std::string>& tokens) {
    for (const auto& [token, seats] : std::exchange(seats_, {})) {
      for (const std::shared_ptr<Caller>& caller : seats) {
        if (caller) caller->close();
      }
    }
    for (const std::string& token : tokens) seats_[token];
  }

 private:
  using Tcp = boost::asio::ip::tcp;
  using Failure = const boost::system::error_code&;

  struct Caller : Connection {
    using Connection::Connection;

    boost::asio::steady_timer patience{stream().get_executor()};
    std::array<char, kGreetingBytes> greeting{};
    std::size_t greeted = 0;
  };

  void accept() {
    acceptor_.async_accept([this](Failure failure, Tcp::socket socket) {
      constexpr double kSecondsForRoom = 0.1;  // The process may have run out of files.
      if (failure) return loop_.after(kSecondsForRoom, [this] { accept(); });
      welcome(std::make_shared<Caller>(std::move(socket)));
      accept();
    });
  }

  void welcome(const std::shared_ptr<Caller>& caller) {
    std::erase_if(greeting_, [](const std::weak_ptr<Caller>& held) {
      return held.expired() || held.lock()->greeted == kGreetingBytes;
    });
    if (greeting_.size() == kMostGreeting) {
      greeting_.front().lock()->close();
      greeting_.pop_front();
    }
    greeting_.push_back(caller);
    caller->patience.expires_after(time_to_wait_);
    caller->patience.async_wait([held = std::weak_ptr(caller)](Failure) {
      if (!held.expired() && !held.lock()->is_spliced()) held.lock()->close();
    });
    read_greeting(caller);
  }

  // To return is to hang up.
  void read_greeting(const std::shared_ptr<Caller>& caller) {
    const auto take = [this, caller](Failure failure, std::size_t count) {
      const std::string_view heard(caller->greeting.data(), caller->greeted += count);
      if (failure || !can_begin_greeting(heard)) return;
      if (heard.size() < kGreetingBytes) return read_greeting(caller);
      const std::optional<RelaySeat> seat = seat_in(heard);
      if (seat && seats_.contains(seat->token)) take_seat(caller, *seat);
    };
    caller->stream().async_read_some(boost::asio::buffer(caller->greeting) + caller->greeted, take);
  }

  void take_seat(const std::shared_ptr<Caller>& caller, const RelaySeat& seat) {
    auto& seats = seats_.at(seat.token);
    if (const auto earlier = std::exchange(seats[seat.is_server ? 1 : 0], caller)) earlier->close();
    // One that was paired before is about to end, since its partner has.
    const std::shared_ptr<Caller>& other = seats[seat.is_server ? 0 : 1];
    if (other && other->stream().is_open() && !other->is_spliced()) caller->splice(other);
  }

  EventLoop& loop_;
  Tcp::acceptor acceptor_;
  std::chrono::milliseconds time_to_wait_;
  std::deque<std::weak_ptr<Caller>> greeting_;  // The oldest is first.
  std::map<std::string, std::array<std::shared_ptr<Caller>, 2>> seats_;
};

Relay::Relay(EventLoop& loop, Listener listener, double seconds_to_wait)
    : state_(std::make_unique<State>(loop, std::move(listener), seconds_to_wait)) {}

Relay::~Relay() = default;

void Relay::admit(const std::vector<std::string>& tokens) { state_->admit(tokens); }

}  // namespace asymdpop
