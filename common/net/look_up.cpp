#include "common/net/look_up.h"

#include <utility>  // Asio 1.74 uses std::exchange without including it.

// clang-format off
#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
// clang-format on

#include <mutex>
#include <system_error>
#include <thread>

#include "common/base/error.h"

namespace asymdpop {
namespace {

std::string describe_look_up_failure(const boost::system::error_code& error) {
  if (error == boost::asio::error::host_not_found) return "no such host is known";
  if (error == boost::asio::error::host_not_found_try_again) return "no name server answers";
  return error.message();
}

}  // namespace

LookUpResult look_up(const Address& address) {
  using boost::asio::ip::tcp;
  boost::asio::io_context context;
  boost::system::error_code error;
  const auto found = tcp::resolver(context).resolve(address.host, std::to_string(address.port),
                                                    tcp::resolver::numeric_service, error);
  if (error) return {.failure = describe_look_up_failure(error)};
  LookUpResult result;
  for (const bool is_ipv6 : {false, true}) {
    for (const auto& entry : found) {
      const Address numeric{entry.endpoint().address().to_string(), address.port};
      if (numeric.is_ipv6() == is_ipv6) result.numeric.push_back(numeric);
    }
  }
  return result;
}

// Carries a result from the look-up's thread, which may outlive the loop, to the loop.
class BackgroundLookUp::Delivery : public std::enable_shared_from_this<Delivery> {
 public:
  Delivery(EventLoop& loop, std::function<void(const LookUpResult&)> on_done)
      : loop_(&loop), on_done_(std::move(on_done)) {}

  void deliver(LookUpResult result) {
    const std::lock_guard lock(mutex_);
    if (loop_ == nullptr) return;
    loop_->post([self = shared_from_this(), result = std::move(result)] {
      if (self->loop_ != nullptr) self->on_done_(result);
    });
  }

  void cancel() {
    const std::lock_guard lock(mutex_);
    loop_ = nullptr;
  }

 private:
  std::mutex mutex_;
  EventLoop* loop_;  // Only the loop's thread changes it.
  std::function<void(const LookUpResult&)> on_done_;
};

// Asio's async_resolve would not do: it takes one name after another, and the end of the loop waits
// for it. The system cannot cancel a look-up, so the thread is left to finish by itself.
BackgroundLookUp::BackgroundLookUp(EventLoop& loop, Address address,
                                   std::function<void(const LookUpResult&)> on_done)
    : delivery_(std::make_shared<Delivery>(loop, std::move(on_done))) {
  try {
    std::thread([delivery = delivery_, address = std::move(address)] {
      delivery->deliver(look_up(address));
    }).detach();
  } catch (const std::system_error& refusal) {
    delivery_->deliver({.failure = as_error(refusal).what()});
  }
}

BackgroundLookUp::~BackgroundLookUp() { delivery_->cancel(); }

}  // namespace asymdpop
