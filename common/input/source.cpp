#include "common/input/source.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>

#include "common/base/file.h"
#include "common/base/text.h"
#include "common/input/encoding.h"
#include "common/input/limits.h"
#include "common/input/other_formats.h"
#include "common/input/words.h"

namespace asymdpop {
namespace {

void check_size(std::size_t bytes, const std::string& name) {
  if (bytes <= kMostFileBytes) return;
  throw too_large(
      "{}: the file is over the limit of {}; spread the problem over several YAML files, or write "
      "large tables as expressions",
      name, format_bytes(kMostFileBytes));
}

// Unlike read_all, this gives up on a pipe or device that never ends.
std::string read_bytes(int descriptor, const std::string& name) {
  std::string bytes;
  struct stat status {};
  if (::fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode)) {
    check_size(status.st_size, name);
    bytes.reserve(status.st_size);
  }
  std::array<char, 65536> buffer;
  for (;;) {
    const ssize_t count = ::read(descriptor, buffer.data(), buffer.size());
    if (count == 0) return bytes;
    if (count > 0) {
      check_size(bytes.size() + count, name);
      bytes.append(buffer.data(), count);
    } else if (errno != EINTR) {
      throw bad_input("{}: cannot read it: {}; name a text file", name, std::strerror(errno));
    }
  }
}

void unify_line_ends(std::string& text) {
  std::size_t kept = text.find('\r');
  if (kept == std::string::npos) return;
  for (std::size_t i = kept; i < text.size(); ++i) {
    const bool is_return = text[i] == '\r';
    if (is_return && text[i + 1] == '\n') ++i;
    text[kept++] = is_return ? '\n' : text[i];
  }
  text.resize(kept);
}

bool is_control(char letter) {
  return static_cast<unsigned char>(letter) < ' ' && !is_space(letter);
}

}  // namespace

Source load_source(const std::string& path, const Warn& warn) {
  if (path == "-") {
    const std::string name = "standard input";
    return decode_source(read_bytes(STDIN_FILENO, name), name, warn);
  }
  const FileDescriptor file(::open(path.c_str(), O_RDONLY | O_CLOEXEC));
  if (file.get() < 0) {
    throw bad_input("{}: cannot open it: {}; check the path", path, std::strerror(errno));
  }
  return decode_source(read_bytes(file.get(), path), path, warn);
}

Source decode_source(std::string bytes, std::string name, const Warn& warn) {
  refuse_packed_file(bytes, name);
  Decoded decoded = decode_text(std::move(bytes));
  Source source{std::move(name), std::move(decoded.text)};
  std::string& text = source.text;
  unify_line_ends(text);
  if (!decoded.complete) {
    throw Place{&source, text.size()}.error(
        "this is not {} text; unpack the file if it is compressed, or save it as UTF-8",
        decoded.encoding);
  }
  // Old editors end a file with Ctrl-Z, and some transfers pad it with zeros.
  while (!text.empty() && (text.back() == '\x1a' || text.back() == '\0')) text.pop_back();
  if (const auto control = std::ranges::find_if(text, is_control); control != text.end()) {
    throw Place{&source, static_cast<std::size_t>(control - text.begin())}.error(
        "the control character {:#04x} is not text; unpack the file if it is compressed, or save "
        "it as plain text",
        static_cast<int>(*control));
  }
  if (decoded.guessed && warn) {
    warn(fmt::format("{}: not UTF-8, so read as {}; if names look wrong, save it as UTF-8",
                     source.name, decoded.encoding));
  }
  return source;
}

FileError FileError::about(std::string_view subject) const {
  const std::string message = what();
  return {status(), message.substr(0, where_size_),
          fmt::format("{}{}", subject, message.substr(where_size_))};
}

std::size_t Place::line() const {
  return 1 + std::ranges::count(std::string_view(source->text).substr(0, offset), '\n');
}

std::string Place::to_string() const { return fmt::format("{}:{}", source->name, line()); }

void rethrow_about(std::string_view kind, std::string_view name, Place place) {
  const std::string subject = fmt::format("{} {}", kind, quote(name));
  try {
    throw;
  } catch (const FileError& error) {
    throw error.about(subject);
  } catch (const Error& error) {
    throw place.locate(error).about(subject);
  }
}

}  // namespace asymdpop
