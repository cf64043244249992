#pragma once

#include <csignal>
#include <initializer_list>

#include "common/base/file.h"

namespace asymdpop {

// While it exists these signals have no effect, and can be read from a descriptor instead.
class SignalQueue {
 public:
  explicit SignalQueue(std::initializer_list<int> signals);
  SignalQueue(const SignalQueue&) = delete;
  SignalQueue& operator=(const SignalQueue&) = delete;
  ~SignalQueue();

  int descriptor() const { return descriptor_.get(); }
  // The next signal, or 0 if none is waiting.
  int take();

 private:
  sigset_t earlier_mask_;
  FileDescriptor descriptor_;
};

// Waits until either descriptor can be read, for at most `milliseconds` unless that is negative.
// Returns false if the time ran out.
bool wait_for_either(int one, int other, int milliseconds);

}  // namespace asymdpop
