#pragma once

#include <charconv>
#include <optional>
#include <string_view>

namespace asymdpop {

// Reads all of `text` as a number of the given type, in any locale, or returns nothing. It takes
// neither a plus sign nor spaces. A whole number may be given a base.
template <typename Number>
std::optional<Number> read_numeral(std::string_view text, auto... base) {
  Number number{};
  const char* const last = text.data() + text.size();
  const auto [end, error] = std::from_chars(text.data(), last, number, base...);
  return error == std::errc() && end == last ? std::optional(number) : std::nullopt;
}

}  // namespace asymdpop
