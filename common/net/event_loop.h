#pragma once

#include <functional>
#include <memory>

#include "common/net/stop_requests.h"

namespace boost::asio {
class io_context;
}

// The few parts of Boost.Asio that the parties use, behind a header that is quick to compile.
namespace asymdpop {

using Task = std::function<void()>;

// Runs tasks one at a time on the thread that calls `run`.
class EventLoop {
 public:
  // Waits for a descriptor that it does not own.
  class Watch {
   public:
    Watch(EventLoop& loop, int descriptor);
    Watch(const Watch&) = delete;
    Watch& operator=(const Watch&) = delete;
    ~Watch();

    void when_readable(Task task);

   private:
    struct State;
    std::unique_ptr<State> state_;
  };

  EventLoop();
  EventLoop(const EventLoop&) = delete;
  EventLoop& operator=(const EventLoop&) = delete;
  ~EventLoop();

  // Of the functions here, only this one is safe on any thread.
  void post(Task task);
  void after(double seconds, Task task);
  void every(double seconds, Task task);
  // Passes each request to `handler`. Call it at most once, with requests that outlive the loop.
  void on_stop_request(const StopRequests& requests, std::function<void(Stop)> handler);

  void run();
  void stop();
  boost::asio::io_context& context();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

// Runs tasks in order on a thread of its own, so that long ones do not hold up heartbeats.
class Worker {
 public:
  Worker();
  Worker(const Worker&) = delete;
  Worker& operator=(const Worker&) = delete;
  // Waits for the task under way, and drops the others.
  ~Worker();

  // Requires a task that does not throw.
  void post(Task task);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace asymdpop
