#include "common/input/encoding.h"

#include <iconv.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cerrno>
#include <cstdint>
#include <cstring>

#include "common/input/words.h"

namespace asymdpop {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view kByteOrderMark = "\xef\xbb\xbf";

// Returns the length of the multi-byte letter that starts `text`, or 0 if it is malformed.
std::size_t letter_length(std::string_view text) {
  constexpr std::array<char32_t, 5> kSmallest{0, 0, 0x80, 0x800, 0x10000};
  const auto lead = static_cast<unsigned char>(text[0]);
  const std::size_t length = std::countl_one(lead);
  if (length < 2 || length > 4 || length > text.size()) return 0;
  char32_t code = lead & (0x7f >> length);
  for (const char byte : text.substr(1, length - 1)) {
    if ((byte & 0xc0) != 0x80) return 0;
    code = code << 6 | (byte & 0x3f);
  }
  const bool surrogate = code >= 0xd800 && code < 0xe000;
  return code < kSmallest[length] || code > 0x10ffff || surrogate ? 0 : length;
}

// Names the form of UTF-16 or UTF-32 that `bytes` are in, or returns null. Without a byte-order
// mark, this counts on the first letter being ASCII.
const char* wide_encoding(std::string_view bytes) {
  if (bytes.size() < 2) return nullptr;
  if (bytes.starts_with("\0\0"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xff\xfe\0\0"sv) || bytes.substr(1, 3) == "\0\0\0"sv) return "UTF-32LE";
  if (bytes.starts_with("\xfe\xff") || bytes[0] == '\0') return "UTF-16BE";
  if (bytes.starts_with("\xff\xfe") || bytes[1] == '\0') return "UTF-16LE";
  return nullptr;
}

// Returns the encoding in <?xml ... encoding="NAME"?>, unless it is a form of Unicode.
std::string declared_code_page(std::string_view bytes) {
  if (!bytes.starts_with("<?xml")) return "";
  const std::string_view declaration = bytes.substr(0, bytes.find('>'));
  const std::size_t start = declaration.find_first_of("\"'", declaration.find("encoding"));
  if (start == std::string_view::npos) return "";
  const std::string_view rest = declaration.substr(start + 1, 40);
  const std::string_view name = rest.substr(0, rest.find_first_of("\"'/"));
  return !is_utf8(name) || lower_case(name).starts_with("utf") ? "" : std::string(name);
}

Decoded convert(std::string& bytes, const std::string& encoding) {
  Decoded decoded{.encoding = encoding, .complete = false};
  iconv_t converter = ::iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return decoded;
  char* input = bytes.data();
  std::size_t input_left = bytes.size();
  std::array<char, 16384> buffer;
  for (bool has_more = true; has_more;) {
    char* output = buffer.data();
    std::size_t room = buffer.size();
    const std::size_t result = ::iconv(converter, &input, &input_left, &output, &room);
    has_more = result == static_cast<std::size_t>(-1) && errno == E2BIG;
    decoded.text.append(buffer.data(), output);
  }
  ::iconv_close(converter);
  const std::size_t valid = valid_utf8_length(decoded.text);
  decoded.complete = input_left == 0 && valid == decoded.text.size();
  decoded.text.resize(valid);
  return decoded;
}

// May move from `bytes`.
Decoded to_utf8(std::string& bytes) {
  if (const char* wide = wide_encoding(bytes)) return convert(bytes, wide);
  const std::string_view valid(bytes.data(), valid_utf8_length(bytes));
  if (valid.size() == bytes.size()) return {.text = std::move(bytes)};
  const std::string declared = declared_code_page(bytes);
  // After letters in UTF-8, a stray byte is damage, and no sign of another encoding.
  if (declared.empty() && std::ranges::any_of(valid, [](char c) { return (c & 0x80) != 0; })) {
    return {.text = std::string(valid), .complete = false};
  }
  Decoded decoded = convert(bytes, declared.empty() ? "Windows-1252" : declared);
  decoded.guessed = declared.empty();
  return decoded;
}

}  // namespace

std::size_t valid_utf8_length(std::string_view text) {
  std::size_t valid = 0;
  while (valid < text.size()) {
    if (std::uint64_t eight = 0; valid + sizeof eight <= text.size()) {
      std::memcpy(&eight, text.data() + valid, sizeof eight);
      if ((eight & 0x8080808080808080) == 0) {  // All eight are ASCII.
        valid += sizeof eight;
        continue;
      }
    }
    const std::size_t length = (text[valid] & 0x80) == 0 ? 1 : letter_length(text.substr(valid));
    if (length == 0) break;
    valid += length;
  }
  return valid;
}

Decoded decode_text(std::string bytes) {
  Decoded decoded = to_utf8(bytes);
  std::string_view text = decoded.text;
  while (text.starts_with(kByteOrderMark)) text.remove_prefix(kByteOrderMark.size());
  decoded.text.erase(0, decoded.text.size() - text.size());
  return decoded;
}

}  // namespace asymdpop
