#pragma once

#include <cstdint>
#include <vector>

#include "common/circuit/circuit.h"

namespace asymdpop::secure {

// Adds up tables on the variables of one step, a chunk at a time. That needs no message.
template <typename Word>
class BucketSum {
 public:
  // It gives this many rows, which is at least one for each value. `step` must outlive it.
  BucketSum(const Circuit& circuit, const Circuit::Step& step, std::uint32_t rows);

  // `table` must outlive it too.
  void add(const Scope& scope, const sharing::Shared<Word>& table);

  // Returns the rows, with the sums for `count` cells of the result from `first` on. Those must be
  // whole blocks. A row past the values is zero.
  sharing::Shared<Word> rows(std::uint64_t first, std::uint64_t count) const;

 private:
  struct Input {
    const sharing::Shared<Word>* table = nullptr;
    std::uint64_t value_stride = 1;            // A limit's term need not be on the step's variable.
    std::vector<std::uint64_t> outer_strides;  // The innermost of the outer variables comes first.
    // Each cell of a block lies this far into the table. It is empty if all lie at its start.
    std::vector<std::uint64_t> inner_offsets;
  };

  Input describe(const Scope& scope, const sharing::Shared<Word>& table) const;
  std::uint64_t start_of(std::uint64_t block, const Input& input) const;
  void add_block(const Input& input, std::uint64_t start, sharing::Shared<Word>& target,
                 std::uint64_t first, std::uint64_t row_length) const;

  const Circuit& circuit_;
  const Circuit::Step& step_;
  std::uint32_t rows_;
  std::vector<std::uint32_t> outer_sizes_;  // They are in the order of the strides.
  // The inputs that are the same in every block are added up once, here.
  sharing::Shared<Word> common_;
  std::vector<Input> level_;  // Each of these is the same for a whole row of a block.
  std::vector<Input> varying_;
};

}  // namespace asymdpop::secure
