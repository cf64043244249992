#pragma once

#include <span>
#include <vector>

#include "common/circuit/shape.h"
#include "common/sharing/member.h"

// Word is std::uint32_t or Wide. What a task takes by reference must outlive it.
namespace asymdpop::annealing {

// Its cells are in the order of its scope, with the lowest rank outermost.
template <typename Word>
struct SharedTable {
  Scope scope;
  sharing::Shared<Word> cells;
};

// Some assignments side by side, called lanes. Each value of each variable has a row, with a word
// for each lane: 1 if the variable has that value there, and else 0.
template <typename Word>
struct Population {
  Population(const Shape& of_shape, std::size_t lane_count);

  std::size_t start_of(Rank variable) const { return first_rows[variable] * lanes; }

  const Shape& shape;
  std::size_t lanes;
  std::vector<std::size_t> first_rows;  // Each variable has one, and the last is their number.
  sharing::Shared<Word> words;
};

struct Lanes {
  std::size_t first = 0;
  std::size_t count = 0;
};

// Returns the sum of the tables for each cell of `block`, as a row with a word for each of the
// lanes. All other variables have the values of that lane. Only the low `word_bytes` are right.
template <typename Word>
sharing::Task<sharing::Shared<Word>> price(sharing::Member& member,
                                           const std::vector<const SharedTable<Word>*>& tables,
                                           const Scope& block, const Population<Word>& population,
                                           Lanes lanes, unsigned word_bytes);

// Does that for several sums at once, and returns their rows one after another.
template <typename Word>
sharing::Task<sharing::Shared<Word>> price_each(
    sharing::Member& member, std::vector<std::vector<const SharedTable<Word>*>> sums,
    const Scope& block, const Population<Word>& population, Lanes lanes, unsigned word_bytes) {
  std::vector<sharing::Task<sharing::Shared<Word>>> pricings;
  pricings.reserve(sums.size());
  for (const auto& tables : sums) {
    pricings.push_back(price(member, tables, block, population, lanes, word_bytes));
  }
  sharing::Shared<Word> rows;
  for (const auto& sum : co_await sharing::together(std::move(pricings)))
    sharing::append(rows, sum);
  co_return std::move(rows);
}

// For each cell of `cells_of`, returns how far into a table on `scope` its values lie. A variable
// that only one of the two has counts as 0.
std::vector<std::size_t> offsets_in(const Scope& scope, const Scope& cells_of, const Shape& shape);

template <typename Word>
std::vector<const SharedTable<Word>*> all_of(const std::vector<SharedTable<Word>>& tables) {
  std::vector<const SharedTable<Word>*> pointers;
  pointers.reserve(tables.size());
  for (const SharedTable<Word>& table : tables) pointers.push_back(&table);
  return pointers;
}

}  // namespace asymdpop::annealing
