#pragma once

#include <fmt/format.h>

#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>

namespace asymdpop {

// How a run ended. The names are the `status` values of the JSON result.
enum class Status {
  optimal,
  within_gap,
  found,
  not_found,
  infeasible,
  bad_input,
  too_large,
  timeout,
  failed
};

std::string_view to_string(Status status);
int exit_code(Status status);

// An error for the user to read. The message names the place, the cause and the remedy.
class Error : public std::exception {
 public:
  Error(Status status, std::string message) : status_(status), message_(std::move(message)) {}

  Status status() const { return status_; }
  const char* what() const noexcept override { return message_.c_str(); }

 private:
  Status status_;
  // Copies go to other threads. Those of a std::runtime_error share their text by a count that
  // ThreadSanitizer cannot see.
  std::string message_;
};

template <typename... Args>
Error bad_input(fmt::format_string<Args...> format, Args&&... args) {
  return {Status::bad_input, fmt::format(format, std::forward<Args>(args)...)};
}

template <typename... Args>
Error too_large(fmt::format_string<Args...> format, Args&&... args) {
  return {Status::too_large, fmt::format(format, std::forward<Args>(args)...)};
}

template <typename... Args>
Error failure(fmt::format_string<Args...> format, Args&&... args) {
  return {Status::failed, fmt::format(format, std::forward<Args>(args)...)};
}

// Converts any exception to an Error. Exhausted memory is `too_large`, and the unforeseen `failed`.
Error as_error(const std::exception& exception);

// A message from another party that breaks the protocol. The catcher adds who sent it.
class ProtocolError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

Error bad_message(std::string_view sender, const ProtocolError& violation);

// Throws ProtocolError(violation) unless `condition` holds.
inline void expect(bool condition, const char* violation) {
  if (!condition) throw ProtocolError(violation);
}

}  // namespace asymdpop
