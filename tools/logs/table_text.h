#pragma once

#include <string>
#include <vector>

#include "tools/logs/party_log.h"

namespace asymdpop {

// Returns a logged cost in the problem file's own units and sign.
std::string cost_text(Cost cell, int decimals, bool maximize);

// Names its variables, the values of those that are fixed, and its size: "[a, b = 6] 3 cells".
std::string describe_table(const PartyLog& log, const LogEntry& entry, const LoggedTable& table);

// A table's cells as people read them: with the names of values, and in the file's units and sign.
struct CellSheet {
  std::vector<std::string> heading;
  std::vector<std::vector<std::string>> rows;
  std::size_t value_columns = 0;  // These come first, and hold values rather than costs.
  std::uint64_t rows_left_out = 0;
};

// Requires a table that has cells.
CellSheet make_sheet(const PartyLog& log, const LogEntry& entry, const LoggedTable& table,
                     std::uint64_t most_rows);

}  // namespace asymdpop
