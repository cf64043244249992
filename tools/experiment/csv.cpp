#include "tools/experiment/csv.h"

#include <fmt/format.h>

#include <algorithm>

#include "common/base/text.h"
#include "common/input/encoding.h"

namespace asymdpop {

std::string one_line(std::string_view text) {
  std::string line;
  for (;;) {
    const std::size_t clean = std::min(valid_utf8_length(text), text.find('\n'));
    line += printable(text.substr(0, clean));
    if (clean == text.size()) return line;
    line += fmt::format("\\x{:02x}", static_cast<unsigned char>(text[clean]));
    text.remove_prefix(clean + 1);
  }
}

std::string csv_text(std::string_view text) {
  const std::string line = one_line(text);
  return line.find_first_of("=+-@'") == 0 ? "'" + line : line;
}

std::string csv_line(const std::vector<std::string>& fields) {
  std::string line;
  for (const std::string& field : fields) {
    const std::string_view quote = field.find_first_of(",;\"") == std::string::npos ? "" : "\"";
    line += quote;
    for (const char letter : field) line.append(letter == '"' ? 2 : 1, letter);
    line += quote;
    line += &field == &fields.back() ? '\n' : ',';
  }
  return line;
}

std::vector<std::string> csv_fields(std::string_view line) {
  std::vector<std::string> fields(1);
  bool is_quoted = false;
  char previous = 0;
  for (const char letter : line) {
    if (letter == '"') {
      is_quoted = !is_quoted;
      if (is_quoted && previous == '"') fields.back() += '"';
    } else if (letter == ',' && !is_quoted) {
      fields.emplace_back();
    } else {
      fields.back() += letter;
    }
    previous = letter;
  }
  return fields;
}

}  // namespace asymdpop
