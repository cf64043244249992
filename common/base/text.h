#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace asymdpop {

// These know only ASCII. Those of <cctype> follow the locale of the program that we are part of.
constexpr bool is_space(char letter) { return letter == ' ' || (letter >= '\t' && letter <= '\r'); }
constexpr bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }
constexpr char to_lower(char letter) {
  return letter >= 'A' && letter <= 'Z' ? letter + 32 : letter;
}
constexpr char to_upper(char letter) {
  return letter >= 'a' && letter <= 'z' ? letter - 32 : letter;
}
constexpr bool is_alpha(char letter) { return to_lower(letter) != to_upper(letter); }
constexpr bool is_alphanumeric(char letter) { return is_alpha(letter) || is_digit(letter); }

// Formats a size, as in "812 B" or "1.5 MiB".
std::string format_bytes(double bytes);

// Formats a count, as in "54", "12,345" or "1.8e+09".
std::string format_count(double count);

// Formats a time, as in "40 ms", "2.5 s", "12 min", "3.1 h", "40 days" or "2e+05 years".
std::string format_duration(double seconds);

// Counts a regular noun, as in "1 agent" or "2 agents".
std::string plural(std::uint64_t count, std::string_view noun);

// Joins names, as in "a, b and c". A long list is cut, and ends as in "and 12 more".
std::string list_names(const std::vector<std::string>& names);

// Escapes control characters other than the line feed, so that a name cannot drive a terminal.
std::string printable(std::string_view text);

// Returns a file name that is safe on any system and differs for different names. Unsafe bytes are
// percent-encoded, and a very long name is cut and ends in a hash.
std::string safe_file_name(std::string_view name);

}  // namespace asymdpop
