#pragma once

#include <boost/container/vector.hpp>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "common/base/random.h"
#include "common/problem/cost.h"
#include "common/tree/scope.h"
#include "proto/pruning.pb.h"

// How the rows of wire::Candidates hold their values.
namespace asymdpop::pruning {

// As a limit or an amount of slack, this is infinite. The sum of two such numbers does not wrap.
inline constexpr std::uint64_t kNoLimit = kForbidden;

// Some bits of one word of a row.
struct Field {
  std::uint32_t word = 0;
  std::uint32_t shift = 0;
  std::uint32_t bits = 0;

  std::uint32_t mask() const { return static_cast<std::uint32_t>((std::uint64_t{1} << bits) - 1); }
};

// Gives each of a list of variables the next bits of a row that hold its values.
class RowLayout {
 public:
  RowLayout(std::vector<Rank> variables, const VariableFacts& facts);

  std::size_t words() const { return words_; }
  const std::vector<Rank>& variables() const { return variables_; }
  // Requires one of its variables.
  Field field_of(Rank variable) const;

 private:
  std::vector<Rank> variables_;
  std::vector<Field> fields_;
  std::size_t words_ = 0;
};

// Bits of one layout, and where another has them.
struct Move {
  Field from;
  Field to;
};

// Returns as few moves as make rows of `to` from rows of `from`, which must have its variables.
std::vector<Move> moves_between(const RowLayout& from, const RowLayout& to);

// A candidate with a value for the bucket's variable that keeps it below its limit.
struct Survivor {
  std::uint64_t spent;
  std::uint32_t row;
  std::uint32_t value;
};

// Unlike a std::vector, this can grow without writing its new entries.
using Survivors = boost::container::vector<Survivor>;

inline std::span<const Survivor> all_of(const Survivors& survivors) {
  return {survivors.data(), survivors.size()};
}

// Puts those that have spent least first, to within about one part in sixty. Where a row's
// survivors are tied, as they are under rules, a random early one goes ahead. A chunk then has many
// different candidates, which do not all meet the same dead end.
void sort_by_promise(Survivors& survivors, Random& random);

// Each throws ProtocolError unless all numbers are in range.
void check_sweep(const wire::Sweep& sweep);
void check_candidates(const wire::Candidates& candidates, const RowLayout& layout,
                      std::size_t more_words, const VariableFacts& facts);

}  // namespace asymdpop::pruning
