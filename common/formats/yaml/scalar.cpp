#include "common/formats/yaml/scalar.h"

#include <fmt/format.h>

#include <algorithm>

#include "common/input/words.h"

namespace asymdpop::yaml {
namespace {

bool is_letter(char c) { return is_alpha(c) || c == '_'; }

// The words of YAML 1.1 are quoted too, for the sake of other readers.
bool needs_quotes(std::string_view text) {
  const auto is_safe = [](char c) {
    return is_letter(c) || is_digit(c) || c == '.' || c == '-' || c == ' ';
  };
  return text.empty() || !is_letter(text.front()) || text.back() == ' ' ||
         text.find("..") != std::string_view::npos || !std::ranges::all_of(text, is_safe) ||
         is_one_of(lower_case(text), {"null", "true", "false", "yes", "no", "on", "off"});
}

}  // namespace

std::string write_scalar(std::string_view text) {
  if (!needs_quotes(text)) return std::string(text);
  std::string quoted = "\"";
  for (std::size_t i = 0; i < text.size(); ++i) {
    const auto byte = static_cast<unsigned char>(text[i]);
    if (byte == '"' || byte == '\\') {
      quoted += {'\\', text[i]};
    } else if (byte == '\n') {
      quoted += "\\n";
    } else if (byte < ' ' || byte == 0x7f) {
      quoted += fmt::format("\\x{:02x}", byte);
    } else if (byte == 0xc2 && static_cast<unsigned char>(text[i + 1]) <= 0xa0) {
      // These are the C1 controls and the no-break space.
      quoted += fmt::format("\\x{:02x}", static_cast<unsigned char>(text[++i]));
    } else {
      quoted += text[i];
    }
  }
  return quoted + '"';
}

}  // namespace asymdpop::yaml
