#pragma once

#include <cstddef>

namespace asymdpop {

// What a problem file may ask for. Passing a limit is a `too_large` error, raised before the
// memory is taken. docs/problem-file.md states these figures.
inline constexpr std::size_t kMostFileBytes = std::size_t{256} << 20;
inline constexpr std::size_t kMostNesting = 100;
inline constexpr std::size_t kMostAliasBytes = 50'000'000;
inline constexpr std::size_t kMostArity = 64;

// The limits on work, which tests and fuzzers lower to stay quick.
struct Limits {
  std::size_t domain_values = 1'000'000;
  std::size_t table_cells = 20'000'000;
  std::size_t total_cells = 200'000'000;
  std::size_t steps = 2'000'000'000;
  // An expression with more cells is split where that saves some. With 0, all are that can be.
  std::size_t whole_cells = 10'000;

  // Returns these limits, but splitting only what cannot be one table.
  Limits keeping_tables_whole() const {
    return {domain_values, table_cells, total_cells, steps, table_cells};
  }
};

}  // namespace asymdpop
