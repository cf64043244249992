#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace asymdpop {

// Returns the length of the longest prefix that is valid UTF-8.
std::size_t valid_utf8_length(std::string_view text);

inline bool is_utf8(std::string_view text) { return valid_utf8_length(text) == text.size(); }

struct Decoded {
  std::string text;  // This is UTF-8, without a byte-order mark.
  std::string encoding = "UTF-8";
  bool guessed = false;  // Nothing in the file names the encoding.
  bool complete = true;  // If not, `text` ends where the bytes stopped making sense.
};

// Tells UTF-16 and UTF-32 by their mark or their zeros. What is not UTF-8 either is in the encoding
// that its XML declaration names, or else in Windows-1252, which includes the letters of Latin-1.
Decoded decode_text(std::string bytes);

}  // namespace asymdpop
