#include "cli/console/columns.h"

#include <fmt/format.h>

#include <algorithm>

#include "cli/console/terminal.h"
#include "common/base/text.h"

namespace asymdpop {
namespace {

std::string on_one_line(const std::string& cell) {
  std::string text = printable(cell);
  std::ranges::replace(text, '\n', ' ');
  return text;
}

// fmt knows how wide each character is, and shows it only by padding.
std::size_t display_width(const std::string& text) {
  const std::size_t room = 2 * text.size() + 1;
  return room - (fmt::formatted_size("{:{}}", text, room) - text.size());
}

std::string line_of(const Row& row, const std::vector<std::size_t>& widths) {
  std::string line;
  for (std::size_t column = 0; column < row.size(); ++column) {
    line += fmt::format("  {:{}}", on_one_line(row[column]), widths[column]);
  }
  line.erase(line.find_last_not_of(' ') + 1);
  return line;
}

}  // namespace

std::string columns(const Row& heading, const std::vector<Row>& rows) {
  std::vector<std::size_t> widths(heading.size(), 1);
  const auto make_room = [&widths](const Row& row) {
    for (std::size_t column = 0; column < row.size(); ++column) {
      widths[column] = std::max(widths[column], display_width(on_one_line(row[column])));
    }
  };
  make_room(heading);
  std::ranges::for_each(rows, make_room);
  std::string table = styled(line_of(heading, widths), Style::faint) + '\n';
  for (const Row& row : rows) table += line_of(row, widths) + '\n';
  return table;
}

}  // namespace asymdpop
