#include "cluster/simulator/alarm.h"

#include <chrono>
#include <condition_variable>
#include <mutex>
#include <utility>

namespace asymdpop {

Alarm::Alarm(double seconds, std::function<void()> ring) {
  if (seconds == 0) return;
  thread_ = std::jthread([this, seconds, ring = std::move(ring)](const std::stop_token& stop) {
    std::mutex mutex;
    std::unique_lock lock(mutex);
    std::condition_variable_any().wait_for(lock, stop, std::chrono::duration<double>(seconds),
                                           [] { return false; });
    if (stop.stop_requested()) return;
    has_rung_ = true;
    ring();
  });
}

}  // namespace asymdpop
