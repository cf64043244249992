#include "tools/logs/log_text.h"

#include <algorithm>
#include <cerrno>
#include <cstring>

#include "common/base/error.h"
#include "common/base/numeral.h"

namespace asymdpop {
namespace {

constexpr std::string_view kCellsKey = "\"cells\":";

std::optional<Cost> parse_cost(std::string_view text) {
  if (text == "null") return kForbidden;
  const std::optional<Cost> cost = read_numeral<Cost>(text);
  return cost >= -kLargestCost && cost <= kLargestCost ? cost : std::nullopt;
}

// A sealed cell is one or two words of hexadecimal digits, in quotes.
std::optional<SealedCell> parse_sealed_cell(std::string_view text) {
  constexpr std::size_t kWordDigits = 16;
  if (text.size() != kWordDigits + 2 && text.size() != 2 * kWordDigits + 2) return {};
  SealedCell cell = 0;
  for (std::size_t start = 1; start + 1 < text.size(); start += kWordDigits) {
    const auto word = read_numeral<std::uint64_t>(text.substr(start, kWordDigits), 16);
    if (!word) return {};
    cell = cell << 64 | *word;
  }
  return cell;
}

template <typename Cell>
std::optional<std::vector<Cell>> parse_list(std::string_view text, std::uint64_t count,
                                            std::optional<Cell> (*parse)(std::string_view)) {
  if (count > text.size()) return {};
  std::vector<Cell> cells;
  cells.reserve(count);
  while (cells.size() < count) {
    while (text.starts_with(' ')) text.remove_prefix(1);
    const std::size_t end = std::min(text.find(','), text.size());
    const std::optional<Cell> cell = parse(text.substr(0, end));
    if (!cell) return {};
    cells.push_back(*cell);
    text.remove_prefix(std::min(end + 1, text.size()));
  }
  return cells;
}

}  // namespace

std::ifstream open_log(const std::filesystem::path& path) {
  std::error_code error;
  if (!std::filesystem::is_regular_file(path, error)) {
    throw bad_input("cannot read {}: {}", path.string(),
                    error ? error.message() : "it is not a file");
  }
  std::ifstream file(path, std::ios::binary);
  if (!file) {
    throw bad_input("cannot read {}: {}; run this as the user who made it, or ask for a copy",
                    path.string(), std::strerror(errno));
  }
  return file;
}

std::string read_extent(const std::filesystem::path& path, Extent extent) {
  std::ifstream file = open_log(path);
  std::string text(extent.length, '\0');
  file.seekg(static_cast<std::streamoff>(extent.offset));
  if (!file.read(text.data(), static_cast<std::streamsize>(text.size()))) {
    throw bad_input("{} shrank while it was being read; try again", path.string());
  }
  return text;
}

// A name cannot be taken for the key: within a JSON string, each quote has a backslash before it.
std::string with_cells_set_aside(std::string_view line, std::uint64_t offset) {
  std::string rest;
  std::size_t copied = 0;
  for (std::size_t key = line.find(kCellsKey); key != std::string_view::npos;
       key = line.find(kCellsKey, std::max(copied, key + 1))) {
    const std::size_t open = line.find_first_not_of(' ', key + kCellsKey.size());
    if (open == std::string_view::npos || line[open] != '[') continue;
    const std::size_t close = line.find(']', open);
    if (close == std::string_view::npos) break;
    rest += line.substr(copied, open - copied);
    rest += fmt::format("[{},{}]", offset + open + 1, close - open - 1);
    copied = close + 1;
  }
  return rest += line.substr(copied);
}

std::optional<std::vector<Cost>> parse_cells(std::string_view text, std::uint64_t count) {
  return parse_list(text, count, parse_cost);
}

std::optional<std::vector<SealedCell>> parse_sealed_cells(std::string_view text,
                                                          std::uint64_t count) {
  return parse_list(text, count, parse_sealed_cell);
}

}  // namespace asymdpop
