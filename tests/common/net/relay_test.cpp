#include "common/net/relay.h"

#include <arpa/inet.h>
#include <gtest/gtest.h>
#include <poll.h>
#include <sys/socket.h>

#include <future>
#include <thread>

#include "common/base/random.h"
#include "common/net/link.h"

namespace asymdpop {
namespace {

constexpr int kPatienceMilliseconds = 60'000;

bool is_ready(const FileDescriptor& socket, short events, int milliseconds) {
  pollfd wanted{socket.get(), events, 0};
  return ::poll(&wanted, 1, milliseconds) > 0;
}

void say(const FileDescriptor& socket, std::string_view bytes) {
  ::send(socket.get(), bytes.data(), bytes.size(), MSG_NOSIGNAL);
}

// Returns fewer bytes if the connection ends.
std::string hear(const FileDescriptor& socket, std::size_t count) {
  std::string bytes(count, '\0');
  for (std::size_t heard = 0; heard < count;) {
    if (!is_ready(socket, POLLIN, kPatienceMilliseconds)) throw std::runtime_error("no answer");
    const ssize_t more = ::recv(socket.get(), &bytes[heard], count - heard, 0);
    if (more <= 0) return bytes.substr(0, heard);
    heard += more;
  }
  return bytes;
}

// A relay on a thread of its own.
class Served {
 public:
  explicit Served(double seconds_to_wait = 1000) {
    Listener listener = listen_on({"127.0.0.1", 0});
    address = listener.address;
    relay_.emplace(loop_, std::move(listener), seconds_to_wait);
    relay_->admit({token});
    thread_ = std::thread([this] { loop_.run(); });
  }
  Served(const Served&) = delete;
  Served& operator=(const Served&) = delete;
  ~Served() {
    loop_.stop();
    thread_.join();
  }

  void admit(const std::string& other) {
    std::promise<void> done;
    loop_.post([&] {
      relay_->admit({other});
      done.set_value();
    });
    done.get_future().wait();
  }

  FileDescriptor call(std::string_view greeting) const {
    FileDescriptor socket(::socket(AF_INET, SOCK_STREAM, 0));
    const sockaddr_in target{AF_INET, htons(address.port), {htonl(INADDR_LOOPBACK)}};
    EXPECT_EQ(::connect(socket.get(), reinterpret_cast<const sockaddr*>(&target), sizeof target),
              0);
    say(socket, greeting);
    return socket;
  }

  std::pair<FileDescriptor, FileDescriptor> pair_for(const std::string& wanted) const {
    std::pair ends(call(greeting_for({wanted, false}) + "there"),
                   call(greeting_for({wanted, true}) + "back"));
    EXPECT_EQ(hear(ends.second, 5), "there");
    EXPECT_EQ(hear(ends.first, 4), "back");
    return ends;
  }

  // It hangs up without a word, though the other end of the greeting's link is there.
  bool refuses(std::string_view greeting, const std::string& partner) const {
    const FileDescriptor waiting = call(greeting_for({partner, true}) + "hello");
    return hear(call(greeting), 1).empty();
  }

  const std::string token = new_relay_token();
  Address address;

 private:
  EventLoop loop_;
  std::optional<Relay> relay_;
  std::thread thread_;
};

TEST(Relay, RefusesUnknownAndStaleTokensAndEndsTheirLinks) {
  Served relay;
  const std::string next = new_relay_token();
  EXPECT_TRUE(relay.refuses(greeting_for({next}), next));
  const auto [one, other] = relay.pair_for(relay.token);
  relay.admit(next);
  EXPECT_EQ(hear(one, 1) + hear(other, 1), "");
  EXPECT_TRUE(relay.refuses(greeting_for({relay.token}), relay.token));
  EXPECT_FALSE(relay.refuses(greeting_for({next}), next));
}

TEST(Relay, DialsNobody) {
  const Served relay;
  const Listener bait = listen_on({"127.0.0.1", 0});
  const std::string address = to_string(bait.address);
  const std::string socks = std::string("\5\1\0\5\1\0\1\x7f\0\0\1", 11) +
                            static_cast<char>(bait.address.port >> 8) +
                            static_cast<char>(bait.address.port);
  for (const std::string& request : {socks, "CONNECT " + address + " HTTP/1.1\r\n\r\n",
                                     greeting_for({fmt::format("{:32}", address)})}) {
    EXPECT_TRUE(relay.refuses(request, relay.token));
  }
  EXPECT_FALSE(is_ready(bait.socket, POLLIN, 0));
}

TEST(Relay, RefusesEveryGreetingWithOneWrongByte) {
  const Served relay;
  for (std::size_t at = 0; at < kGreetingBytes; ++at) {
    std::string greeting = greeting_for({relay.token});
    greeting[at] ^= 1;
    EXPECT_TRUE(relay.refuses(greeting, relay.token)) << at;
  }
}

TEST(Relay, TakesNoMoreThanASlowReaderHasRoomForAndLosesNothing) {
  constexpr std::size_t kOffered = 256 << 20;
  const Served relay;
  const auto [writer, reader] = relay.pair_for(relay.token);
  std::string piece(1 << 16, '\0');
  Random random(1);
  for (char& byte : piece) byte = static_cast<char>(random.below(256));
  std::size_t taken = 0;
  while (taken < kOffered && is_ready(writer, POLLOUT, 300)) {
    const std::string_view rest = std::string_view(piece).substr(taken % piece.size());
    taken += std::max<ssize_t>(0, ::send(writer.get(), rest.data(), rest.size(), MSG_DONTWAIT));
  }
  EXPECT_LT(taken, kOffered / 4);  // Nearly all of it is in the system's four socket buffers.
  for (; taken > 0; taken -= std::min(taken, piece.size())) {
    ASSERT_EQ(hear(reader, std::min(taken, piece.size())), piece.substr(0, taken));
  }
}

TEST(Relay, BoundsTheNumberAndTheTimeOfThoseThatWait) {
  const Served patient;
  std::vector<FileDescriptor> idle;
  while (idle.size() <= Relay::kMostGreeting) idle.push_back(patient.call(""));
  EXPECT_EQ(hear(idle.front(), 1), "");
  EXPECT_FALSE(is_ready(idle.back(), POLLIN, 0));

  const auto earlier = patient.pair_for(patient.token);
  patient.pair_for(patient.token);
  EXPECT_EQ(hear(earlier.first, 1) + hear(earlier.second, 1), "");

  const Served impatient(0.01);
  EXPECT_EQ(hear(impatient.call(""), 1), "");
  EXPECT_EQ(hear(impatient.call(greeting_for({impatient.token})), 1), "");
}

// The coordinator knows every token, and could hand one to another of the agent's peers.
TEST(Relay, LeadsOnlyToThePeerWhoseKeyTheSeatIsFor) {
  const Served relay;
  const KeyPair server = generate_key_pair();
  const KeyPair meant = generate_key_pair();
  const KeyPair other = generate_key_pair();
  const auto gets_the_secret = [&](const KeyPair& caller) {
    EventLoop loop;
    bool has_heard = false;
    Endpoint serving(loop, server, std::nullopt, {}, {}, 1);
    serving.allow({meant.public_key, other.public_key});
    const auto seat = serving.dial({relay.address, meant.public_key, RelaySeat{relay.token, true}},
                                   {.on_arrival = [](const Arrival&) {}});
    Link link(Channel(1, 0, {}));
    link.set_route({&seat->socket()});
    link.send("secret");
    Endpoint calling(loop, caller, std::nullopt, {}, {}, 1);
    const auto hear_it = [&](const Arrival&) {
      has_heard = true;
      loop.stop();
    };
    const auto call =
        calling.dial({relay.address, server.public_key, RelaySeat{relay.token, false}},
                     {.on_arrival = hear_it, .on_refused = [&loop] { loop.stop(); }});
    loop.run();
    return has_heard;
  };
  EXPECT_TRUE(gets_the_secret(meant));
  EXPECT_FALSE(gets_the_secret(other));
}

}  // namespace
}  // namespace asymdpop
