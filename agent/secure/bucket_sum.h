#pragma once

#include <cstdint>
#include <vector>

#include "common/circuit/circuit.h"

namespace asymdpop::secure {

// Adds up the inputs of one step, a chunk at a time. That needs no message.
template <typename Word>
class BucketSum {
 public:
  // `tables` has a table for each slot. It and `step` must outlive this.
  BucketSum(const Circuit& circuit, const Circuit::Step& step,
            const std::vector<sharing::Shared<Word>>& tables);

  // Returns a row for each of the step's candidates, with the sums for `count` cells of the result
  // from `first` on. Those must be whole blocks. The row of a clamp is zero.
  sharing::Shared<Word> rows(std::uint64_t first, std::uint64_t count) const;

 private:
  struct Input {
    const sharing::Shared<Word>* table = nullptr;
    std::vector<std::uint64_t> outer_strides;  // The innermost of the outer variables comes first.
    // Each cell of a block lies this far into the table. It is empty if all lie at its start.
    std::vector<std::uint64_t> inner_offsets;
  };

  Input describe(Slot slot, const Circuit& circuit, const sharing::Shared<Word>& table) const;
  std::uint64_t start_of(std::uint64_t block, const Input& input) const;
  void add_block(const Input& input, std::uint64_t start, sharing::Shared<Word>& target,
                 std::uint64_t first, std::uint64_t row_length) const;

  const Circuit::Step& step_;
  std::vector<std::uint32_t> outer_sizes_;  // They are in the order of the strides.
  // The inputs that are the same in every block are added up once, here.
  sharing::Shared<Word> common_;
  std::vector<Input> varying_;
};

}  // namespace asymdpop::secure
