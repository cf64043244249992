#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <string_view>
#include <utility>

#include "common/base/error.h"

namespace asymdpop {

// A function that takes a warning for the user. It may be empty.
using Warn = std::function<void(const std::string&)>;

// A text file, however it was saved: valid UTF-8, with line feeds and no byte-order mark.
struct Source {
  std::string name;
  std::string text;
};

// Reads and decodes a file, or standard input for "-". Throws an Error if it is not text.
Source load_source(const std::string& path, const Warn& warn = {});
Source decode_source(std::string bytes, std::string name, const Warn& warn = {});

// An Error that reads "file:line: cause".
class FileError : public Error {
 public:
  FileError(Status status, const std::string& where, std::string_view cause)
      : Error(status, fmt::format("{}: {}", where, cause)), where_size_(where.size()) {}

  // Returns the same error with what was being read, as in "file:line: subject: cause".
  FileError about(std::string_view subject) const;

 private:
  std::size_t where_size_;
};

// A position in a Source, which must outlive it. Lines are counted only when a message needs one.
struct Place {
  const Source* source = nullptr;
  std::size_t offset = 0;

  std::size_t line() const;
  std::string to_string() const;  // Returns "file:line".

  FileError locate(const Error& error) const { return {error.status(), to_string(), error.what()}; }

  template <typename... Args>
  FileError error(fmt::format_string<Args...> format, Args&&... args) const {
    return locate(bad_input(format, std::forward<Args>(args)...));
  }
};

// Runs `work`, and gives `place` to an Error that has none.
template <typename Work>
decltype(auto) located(Place place, const Work& work) {
  try {
    return work();
  } catch (const FileError&) {
    throw;
  } catch (const Error& error) {
    throw place.locate(error);
  }
}

// Rethrows the Error in flight as one about the `kind` called `name`, at `place` unless it has one.
[[noreturn]] void rethrow_about(std::string_view kind, std::string_view name, Place place);

// Runs `work`, which reads one named part of a file, so that its errors say which part and where.
template <typename Work>
decltype(auto) about(std::string_view kind, std::string_view name, Place place, const Work& work) {
  try {
    return work();
  } catch (const Error&) {
    rethrow_about(kind, name, place);
  }
}

}  // namespace asymdpop
