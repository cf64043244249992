#pragma once

#include <optional>

#include "common/base/file.h"

namespace asymdpop {

enum class Stop : char {
  interrupt,  // The run ends for every party.
  terminate,  // Only this party leaves, and the others wait for it to come back.
};

// The way to ask a running party, or a local cluster, to stop. A request waits until it is taken,
// so it may be made before the run begins. One object serves one run at a time.
class StopRequests {
 public:
  // Throws an Error if the process cannot open two more files.
  StopRequests();

  // This never blocks, and is safe on any thread and in a signal handler.
  void request(Stop stop) const noexcept;

  // Returns the oldest request that has not been taken, without waiting for one.
  std::optional<Stop> take() const;
  // The descriptor is readable for as long as there is a request to take.
  int descriptor() const { return read_end_.get(); }

 private:
  FileDescriptor read_end_;
  FileDescriptor write_end_;
};

}  // namespace asymdpop
