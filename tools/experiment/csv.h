#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace asymdpop {

// Returns `text` as one line of valid UTF-8 without control characters.
std::string one_line(std::string_view text);

// Returns one line that a spreadsheet will not take for a formula.
std::string csv_text(std::string_view text);

// Quotes the fields that need it, and ends the line. Requires fields without line feeds.
std::string csv_line(const std::vector<std::string>& fields);

std::vector<std::string> csv_fields(std::string_view line);

}  // namespace asymdpop
