#pragma once

#include <sys/types.h>

#include <deque>
#include <optional>
#include <span>
#include <string>

#include "common/base/file.h"

namespace asymdpop {

// A process that forks the parties of a local cluster. It is forked before the problem is read and
// never reads a share, so no party inherits a cost; and a fork is far cheaper than loading the
// program again. No party outlives this object, or the process that has it. The signals of
// that process are left as they are.
class ForkServer {
 public:
  // Runs in the new process, and returns its exit code.
  using Main = int (*)(std::span<FileDescriptor> descriptors);

  struct Ending {
    pid_t pid = 0;
    int wait_status = 0;
  };

  // Requires a process with one thread, that has read no cost and printed no result.
  // `prepare` runs once in the fork server, before any party starts.
  explicit ForkServer(void (*prepare)());
  ForkServer(const ForkServer&) = delete;
  ForkServer& operator=(const ForkServer&) = delete;
  ~ForkServer();

  // Returns once `prepare` has returned.
  void wait_until_prepared();

  // The party gets copies of up to four descriptors, and no others of this process.
  pid_t start(Main main, std::span<const int> descriptors);

  // The descriptor becomes readable when a party ends.
  int descriptor() const { return socket_.get(); }
  // Returns the next party that has ended, without waiting for one.
  std::optional<Ending> take_ending();

  // Asks the parties that still run to stop, kills any that do not, and waits for all.
  void close();

 private:
  pid_t pid_ = 0;
  FileDescriptor socket_;
  bool is_prepared_ = false;
  std::deque<Ending> endings_;
};

// Gives a phrase such as "was killed by signal 9 (Killed)" or "exited with code 4".
std::string describe_end(int wait_status);

}  // namespace asymdpop
