#include "common/net/stop_requests.h"

#include <fcntl.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstring>

#include "common/base/error.h"

namespace asymdpop {

StopRequests::StopRequests() {
  std::array<int, 2> ends{};
  if (::pipe2(ends.data(), O_NONBLOCK | O_CLOEXEC) != 0) {
    throw failure("cannot open another file: {}; raise 'ulimit -n'", std::strerror(errno));
  }
  read_end_ = FileDescriptor(ends[0]);
  write_end_ = FileDescriptor(ends[1]);
}

void StopRequests::request(Stop stop) const noexcept {
  // A signal handler must leave errno as it was. The write fails only if the pipe is full of
  // requests already.
  const int earlier_errno = errno;
  if (::write(write_end_.get(), &stop, sizeof stop) < 0) errno = earlier_errno;
}

std::optional<Stop> StopRequests::take() const {
  Stop stop{};
  if (::read(read_end_.get(), &stop, sizeof stop) != sizeof stop) return std::nullopt;
  return stop;
}

}  // namespace asymdpop
