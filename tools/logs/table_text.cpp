#include "tools/logs/table_text.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "common/base/text.h"

namespace asymdpop {
namespace {

constexpr std::uint64_t kMostCostColumns = 12;

const LoggedAttempt& attempt_of(const PartyLog& log, const LogEntry& entry) {
  static const LoggedAttempt kUnknown;
  const auto found = log.attempts.find(entry.attempt);
  return found == log.attempts.end() ? kUnknown : found->second;
}

// A log without payloads knows a value only by its position.
std::string value_name(const LoggedAttempt& attempt, const LoggedTable::Axis& axis,
                       std::uint64_t step) {
  const std::uint64_t position = axis.fixed.value_or(0) + step;
  const auto variable = attempt.variables.find(axis.variable);
  if (variable == attempt.variables.end() || position >= variable->second.values.size()) {
    return fmt::format("#{}", position);
  }
  return to_string(variable->second.values[position]);
}

std::vector<std::string> cell_texts(const PartyLog& log, const LoggedTable& table,
                                    const LoggedAttempt& attempt, std::uint64_t count) {
  std::vector<std::string> texts;
  if (table.padded) {
    const std::size_t digits = 2 * std::min<std::size_t>(table.cell_bytes, sizeof(SealedCell));
    for (const SealedCell cell : read_sealed_cells(log, table, count)) {
      texts.push_back(fmt::format("{:0{}x}", cell, digits));
    }
    return texts;
  }
  for (const Cost cell : read_cells(log, table, count)) {
    texts.push_back(cost_text(cell, attempt.decimals, attempt.maximize));
  }
  return texts;
}

}  // namespace

std::string cost_text(Cost cell, int decimals, bool maximize) {
  if (cell == kForbidden) return maximize ? "-inf" : "inf";
  return format_cost(maximize ? -cell : cell, decimals);
}

std::string describe_table(const PartyLog& log, const LogEntry& entry, const LoggedTable& table) {
  std::vector<std::string> names;
  for (const LoggedTable::Axis& axis : table.axes) {
    names.push_back(axis.variable);
    if (axis.fixed) names.back() += " = " + value_name(attempt_of(log, entry), axis, 0);
  }
  return fmt::format("[{}] {}{}{}", fmt::join(names, ", "), plural(table.cell_count(), "cell"),
                     table.padded ? ", padded" : "", table.cells_omitted ? ", not logged" : "");
}

CellSheet make_sheet(const PartyLog& log, const LogEntry& entry, const LoggedTable& table,
                     std::uint64_t most_rows) {
  const LoggedAttempt& attempt = attempt_of(log, entry);
  // The innermost variable runs across, if it fits.
  const bool runs_across = table.axes.size() > 1 && table.axes.back().size <= kMostCostColumns;
  const std::uint64_t width = runs_across ? table.axes.back().size : 1;
  CellSheet sheet{.value_columns = table.axes.size() - (runs_across ? 1 : 0)};
  for (std::size_t axis = 0; axis < sheet.value_columns; ++axis) {
    sheet.heading.push_back(table.axes[axis].variable);
  }
  if (!runs_across) sheet.heading.emplace_back(attempt.maximize ? "utility" : "cost");
  for (std::uint64_t step = 0; runs_across && step < width; ++step) {
    const std::string value = value_name(attempt, table.axes.back(), step);
    sheet.heading.push_back(step == 0 ? table.axes.back().variable + " = " + value : value);
  }

  const std::uint64_t row_count = std::min(most_rows, table.cell_count() / width);
  sheet.rows_left_out = table.cell_count() / width - row_count;
  const std::vector<std::string> cells = cell_texts(log, table, attempt, row_count * width);
  for (std::uint64_t index = 0; index < row_count; ++index) {
    std::vector<std::string>& row = sheet.rows.emplace_back(sheet.value_columns);
    std::uint64_t rest = index;
    for (std::size_t axis = sheet.value_columns; axis-- > 0; rest /= table.axes[axis].size) {
      row[axis] = value_name(attempt, table.axes[axis], rest % table.axes[axis].size);
    }
    for (std::uint64_t step = 0; step < width; ++step) {
      row.push_back(cells[index * width + step]);
    }
  }
  return sheet;
}

}  // namespace asymdpop
