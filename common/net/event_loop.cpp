#include "common/net/event_loop.h"

#include <utility>  // Asio 1.74 uses std::exchange without including it.

// clang-format off
#include <boost/asio/io_context.hpp>
#include <boost/asio/posix/stream_descriptor.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/steady_timer.hpp>
#include <boost/asio/thread_pool.hpp>
// clang-format on

#include <chrono>
#include <optional>

namespace asymdpop {

namespace asio = boost::asio;
using boost::system::error_code;

struct EventLoop::State {
  asio::io_context context;
  std::optional<Watch> stop_watch;

  void await_stop(const StopRequests& requests, std::function<void(Stop)> handler) {
    stop_watch->when_readable([this, &requests, handler = std::move(handler)] {
      await_stop(requests, handler);
      while (const std::optional<Stop> stop = requests.take()) handler(*stop);
    });
  }
};

struct EventLoop::Watch::State {
  asio::posix::stream_descriptor descriptor;
};

struct Worker::State {
  asio::thread_pool pool{1};
};

EventLoop::Watch::Watch(EventLoop& loop, int descriptor)
    : state_(new State{asio::posix::stream_descriptor(loop.state_->context, descriptor)}) {}

EventLoop::Watch::~Watch() { state_->descriptor.release(); }

void EventLoop::Watch::when_readable(Task task) {
  state_->descriptor.async_wait(asio::posix::stream_descriptor::wait_read,
                                [task = std::move(task)](const error_code& error) {
                                  if (!error) task();
                                });
}

EventLoop::EventLoop() : state_(std::make_unique<State>()) {}

EventLoop::~EventLoop() = default;

void EventLoop::post(Task task) { asio::post(state_->context, std::move(task)); }

void EventLoop::after(double seconds, Task task) {
  const auto timer = std::make_shared<asio::steady_timer>(
      state_->context,
      std::chrono::ceil<std::chrono::microseconds>(std::chrono::duration<double>(seconds)));
  timer->async_wait([timer, task = std::move(task)](const error_code& error) {
    if (!error) task();
  });
}

void EventLoop::every(double seconds, Task task) {
  after(seconds, [this, seconds, task = std::move(task)] {
    every(seconds, task);
    task();
  });
}

void EventLoop::on_stop_request(const StopRequests& requests, std::function<void(Stop)> handler) {
  state_->stop_watch.emplace(*this, requests.descriptor());
  state_->await_stop(requests, std::move(handler));
}

void EventLoop::run() { state_->context.run(); }

void EventLoop::stop() { state_->context.stop(); }

asio::io_context& EventLoop::context() { return state_->context; }

Worker::Worker() : state_(std::make_unique<State>()) {}

Worker::~Worker() {
  state_->pool.stop();
  state_->pool.join();
}

void Worker::post(Task task) { asio::post(state_->pool, std::move(task)); }

}  // namespace asymdpop
