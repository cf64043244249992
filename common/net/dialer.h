#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "common/net/address.h"
#include "common/net/look_up.h"
#include "common/net/socket.h"
#include "common/net/timeouts.h"

namespace asymdpop {

// A socket that dials one party, and dials again whenever the connection breaks.
class Dialer {
 public:
  // These are called only for a host that is given by name.
  struct LookUpHandlers {
    Task on_found;    // The socket takes messages from now on.
    Task on_failure;  // This is called once, though the look-up is repeated until it succeeds.
  };

  Dialer(EventLoop& loop, zmq::socket_t dealer, Address address,
         std::function<void(Socket::Parts&)> on_message, LookUpHandlers look_up_handlers);
  Dialer(const Dialer&) = delete;
  Dialer& operator=(const Dialer&) = delete;
  ~Dialer();

  // `on_refused` is called when the other party turns this one's key away.
  void watch_for_refusal(zmq::context_t& context, Task on_refused);
  void dial();
  // Call at every heartbeat. It dials a silent party anew, and follows one that has moved.
  void beat(const Silence& silence);

  // While the host's number is unknown, says why: "cannot look up cafe.example: ...".
  std::optional<std::string> look_up_trouble() const;

  Socket& socket() { return socket_; }

 private:
  void connect_to(Address numeric);
  void start_look_up();
  void finish_look_up(const LookUpResult& result);

  EventLoop& loop_;
  Socket socket_;
  Address address_;
  std::optional<Address> dialled_;
  LookUpHandlers look_up_handlers_;
  std::optional<BackgroundLookUp> look_up_;
  std::optional<std::string> look_up_failure_;
  std::optional<Socket> monitor_;
  std::shared_ptr<bool> alive_ = std::make_shared<bool>();  // Tasks may outlive the dialer.
};

}  // namespace asymdpop
