#include "common/base/error.h"

#include <new>
#include <system_error>

namespace asymdpop {

std::string_view to_string(Status status) {
  switch (status) {
    case Status::optimal:
      return "optimal";
    case Status::within_gap:
      return "within_gap";
    case Status::found:
      return "found";
    case Status::not_found:
      return "not_found";
    case Status::infeasible:
      return "infeasible";
    case Status::bad_input:
      return "bad_input";
    case Status::too_large:
      return "too_large";
    case Status::timeout:
      return "timeout";
    case Status::failed:
      break;
  }
  return "failed";
}

int exit_code(Status status) {
  switch (status) {
    case Status::optimal:
    case Status::within_gap:
    case Status::found:
    case Status::infeasible:
      return 0;
    case Status::bad_input:
      return 2;
    case Status::too_large:
    case Status::not_found:
    case Status::timeout:
      return 3;
    case Status::failed:
      break;
  }
  return 4;
}

Error bad_message(std::string_view sender, const ProtocolError& violation) {
  return failure("{} sent a bad message: {}; check that all parties run the same version", sender,
                 violation.what());
}

Error as_error(const std::exception& exception) {
  if (const auto* error = dynamic_cast<const Error*>(&exception)) return *error;
  if (dynamic_cast<const std::bad_alloc*>(&exception) != nullptr) {
    return too_large("the system refused more memory; set a lower --memory-limit");
  }
  // This is how std::thread says that it cannot start.
  if (const auto* refusal = dynamic_cast<const std::system_error*>(&exception);
      refusal != nullptr && refusal->code() == std::errc::resource_unavailable_try_again) {
    return failure("the system refused another thread; raise 'ulimit -u' or the cgroup's pids.max");
  }
  return failure("{}", exception.what());
}

}  // namespace asymdpop
