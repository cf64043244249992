#include "common/base/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>

namespace asymdpop {
namespace {

std::uint64_t fnv1a(std::string_view text) {
  std::uint64_t hash = 0xcbf29ce484222325;
  for (const unsigned char byte : text) hash = (hash ^ byte) * 0x100000001b3;
  return hash;
}

}  // namespace

std::string format_bytes(double bytes) {
  constexpr std::array kUnits{"KiB", "MiB", "GiB", "TiB", "PiB"};
  if (bytes < 1024) return fmt::format("{:.0f} B", bytes);
  double scaled = bytes;
  for (const char* unit : kUnits) {
    scaled /= 1024;
    if (scaled < 1024) return fmt::format("{:.{}f} {}", scaled, scaled < 100 ? 1 : 0, unit);
  }
  return fmt::format("{:.1e} B", bytes);
}

std::string format_count(double count) {
  if (count >= 1e9) return fmt::format("{:.1e}", count);
  std::string digits = fmt::format("{:.0f}", count);
  for (auto end = static_cast<int>(digits.size()) - 3; end > 0; end -= 3) digits.insert(end, ",");
  return digits;
}

std::string format_duration(double seconds) {
  constexpr double kHour = 3600;
  constexpr double kDay = 24 * kHour;
  constexpr double kYear = 365 * kDay;
  if (seconds < 1) return fmt::format("{:.0f} ms", seconds * 1000);
  if (seconds < 120) return fmt::format("{:.3g} s", seconds);
  if (seconds < 2 * kHour) return fmt::format("{:.0f} min", seconds / 60);
  if (seconds < 2 * kDay) return fmt::format("{:.1f} h", seconds / kHour);
  if (seconds < 2 * kYear) return fmt::format("{:.0f} days", seconds / kDay);
  return fmt::format("{:.3g} years", seconds / kYear);
}

std::string plural(std::uint64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", format_count(static_cast<double>(count)), noun,
                     count == 1 ? "" : "s");
}

std::string list_names(const std::vector<std::string>& names) {
  constexpr std::size_t kMostShown = 8;
  const std::size_t shown = std::min(names.size(), kMostShown);
  std::string list;
  for (std::size_t i = 0; i < shown; ++i) {
    if (i > 0) list += i + 1 == names.size() ? " and " : ", ";
    list += names[i];
  }
  if (shown < names.size()) list += fmt::format(" and {} more", names.size() - shown);
  return list;
}

std::string printable(std::string_view text) {
  std::string escaped;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const auto byte = static_cast<unsigned char>(text[i]);
    const auto next = static_cast<unsigned char>(i + 1 < text.size() ? text[i + 1] : 0);
    if (byte == 0xc2 && next >= 0x80 && next < 0xa0) {  // These are the C1 controls in UTF-8.
      escaped += fmt::format("\\x{:02x}", next);
      ++i;
    } else if ((byte < 0x20 && byte != '\n') || byte == 0x7f) {
      escaped += fmt::format("\\x{:02x}", byte);
    } else {
      escaped += text[i];
    }
  }
  return escaped;
}

std::string safe_file_name(std::string_view name) {
  constexpr std::size_t kLongest = 180;
  std::string encoded;
  for (const unsigned char byte : name) {
    const bool safe =
        is_alphanumeric(byte) || byte == '_' || (!encoded.empty() && (byte == '-' || byte == '.'));
    encoded += safe ? std::string(1, static_cast<char>(byte)) : fmt::format("%{:02X}", byte);
  }
  if (!encoded.empty() && encoded.size() <= kLongest) return encoded;
  return fmt::format("{}~{:016x}", encoded.substr(0, kLongest), fnv1a(name));
}

}  // namespace asymdpop
