#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "common/net/address.h"
#include "common/net/look_up.h"
#include "common/net/relay_door.h"
#include "common/net/socket.h"
#include "common/net/timeouts.h"

namespace asymdpop {

// Where a party is to be found: at its own address, or across a relay at that address.
struct Destination {
  Address address;
  std::string public_key;
  std::optional<RelaySeat> seat;
};

// A socket that dials one party, and dials again whenever the connection breaks. If a name has
// several addresses, it tries them in turn until the party answers.
class Dialer {
 public:
  // These are called only for a host that is given by name.
  struct LookUpHandlers {
    Task on_found;    // It dials another address, and what was sent before is lost.
    Task on_failure;  // This is called once, though the look-up is repeated until it succeeds.
  };

  Dialer(EventLoop& loop, zmq::socket_t dealer, Destination destination,
         std::function<void(Socket&, Socket::Parts&)> on_message, LookUpHandlers look_up_handlers);
  Dialer(const Dialer&) = delete;
  Dialer& operator=(const Dialer&) = delete;
  ~Dialer();

  // `on_refused` is called when the other party turns this one's key away.
  void watch_handshakes(zmq::context_t& context, Task on_refused);
  void dial();
  // Call at every heartbeat. It dials a silent party anew, and follows one that has moved.
  void beat(const Silence& silence);

  // While the host's number is unknown, says why: "cannot look up cafe.example: ...".
  std::optional<std::string> look_up_trouble() const;
  // The number that it dials now, if it has one.
  const std::optional<Address>& dialled() const { return dialled_; }
  // A watched handshake was broken off, as it is by a party that has another key than expected.
  bool was_hung_up_on() const { return was_hung_up_on_; }

  Socket& socket() { return socket_; }

 private:
  std::string endpoint() const;
  void connect_to(Address numeric);
  void try_next_address();
  void start_look_up();
  void finish_look_up(const LookUpResult& result);
  void after(double seconds, Task task);

  EventLoop& loop_;
  Socket socket_;
  Destination destination_;
  std::optional<Address> dialled_;
  std::optional<RelayDoor> door_;  // If there is a seat, the socket dials this.
  std::vector<Address> untried_;   // The name has these too. An answer empties the list.
  bool awaits_next_address_ = false;
  LookUpHandlers look_up_handlers_;
  std::optional<BackgroundLookUp> look_up_;
  std::optional<std::string> look_up_failure_;
  std::optional<Socket> monitor_;
  bool was_hung_up_on_ = false;
  std::shared_ptr<bool> alive_ = std::make_shared<bool>();  // Tasks may outlive the dialer.
};

}  // namespace asymdpop
