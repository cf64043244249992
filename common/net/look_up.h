#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "common/net/address.h"
#include "common/net/event_loop.h"

// Turns host names into numbers. ZeroMQ is never given a name: it would look it up on its one I/O
// thread, where a slow name server holds up every link.
namespace asymdpop {

struct LookUpResult {
  std::vector<Address> numeric;  // Those of IPv4 come first.
  std::string failure;           // Why there is no address, as in "no name server answers".
};

// Waits for as long as the name servers take.
LookUpResult look_up(const Address& address);

// A look-up that holds up neither the loop nor any other look-up. Destroying it gives it up at
// once, and `on_done` is then never called.
class BackgroundLookUp {
 public:
  // `on_done` runs on the loop, and may destroy this object.
  BackgroundLookUp(EventLoop& loop, Address address,
                   std::function<void(const LookUpResult&)> on_done);
  BackgroundLookUp(const BackgroundLookUp&) = delete;
  BackgroundLookUp& operator=(const BackgroundLookUp&) = delete;
  ~BackgroundLookUp();

 private:
  class Delivery;
  std::shared_ptr<Delivery> delivery_;
};

}  // namespace asymdpop
