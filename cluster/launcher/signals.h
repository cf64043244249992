#pragma once

#include <csignal>
#include <initializer_list>
#include <utility>
#include <vector>

#include "common/base/file.h"
#include "common/net/stop_requests.h"

// These take over signals, so only the owner of a process may use them: a command, the fork server
// or a forked party. Both classes leave SIGHUP alone if it is ignored, as it is under nohup.
namespace asymdpop {

// Has SIGINT come when the thread that started this process ends, and take effect even if that
// thread blocked or ignored it.
void interrupt_when_parent_ends();
// Undoes that, for a process that is to outlast that thread.
void outlive_parent_thread();

// While it exists, SIGINT requests an interrupt and any other of these signals a termination, even
// if they were blocked. A process can have only one at a time.
class StopOnSignals {
 public:
  explicit StopOnSignals(std::initializer_list<int> signals = {SIGINT, SIGTERM});
  StopOnSignals(const StopOnSignals&) = delete;
  StopOnSignals& operator=(const StopOnSignals&) = delete;
  ~StopOnSignals();

  const StopRequests& requests() const { return requests_; }
  // Returns the first signal that came, or 0 if none has.
  int first_signal() const;

 private:
  StopRequests requests_;
  std::vector<std::pair<int, struct sigaction>> earlier_actions_;
  sigset_t earlier_mask_;
};

// While it exists these signals have no effect, and can be read from a descriptor instead.
class SignalQueue {
 public:
  explicit SignalQueue(std::initializer_list<int> signals);
  SignalQueue(const SignalQueue&) = delete;
  SignalQueue& operator=(const SignalQueue&) = delete;
  ~SignalQueue();

  int descriptor() const { return descriptor_.get(); }
  // Discards the signals that are waiting.
  void clear();

 private:
  sigset_t earlier_mask_;
  FileDescriptor descriptor_;
};

}  // namespace asymdpop
