#pragma once

#include <atomic>
#include <functional>
#include <thread>

namespace asymdpop {

// Calls `ring` on a thread of its own after some seconds, unless it is destroyed first.
class Alarm {
 public:
  // Zero seconds means never.
  Alarm(double seconds, std::function<void()> ring);

  bool has_rung() const { return has_rung_; }

 private:
  std::atomic<bool> has_rung_ = false;
  std::jthread thread_;
};

}  // namespace asymdpop
