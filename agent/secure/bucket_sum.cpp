#include "agent/secure/bucket_sum.h"

#include <algorithm>
#include <utility>

// The step's variable has the highest rank in each input, so its values lie side by side there.
namespace asymdpop::secure {

using sharing::Shared;

template <typename Word>
BucketSum<Word>::BucketSum(const Circuit& circuit, const Circuit::Step& step,
                           const std::vector<Shared<Word>>& tables)
    : step_(step), common_(Shared<Word>::zeros(step.candidates() * step.block_cells)) {
  for (const Rank* outer = step.scope.end() - step.inner_variables; outer != step.scope.begin();) {
    outer_sizes_.push_back(circuit.sizes[*--outer]);
  }
  for (const Slot slot : step.inputs) {
    Input input = describe(slot, circuit, tables[slot]);
    if (std::ranges::any_of(input.outer_strides,
                            [](std::uint64_t stride) { return stride != 0; })) {
      varying_.push_back(std::move(input));
    } else {
      add_block(input, 0, common_, 0, step.block_cells);
    }
  }
}

template <typename Word>
Shared<Word> BucketSum<Word>::rows(std::uint64_t first, std::uint64_t count) const {
  const std::uint64_t block_cells = step_.block_cells;
  auto sums = Shared<Word>::unset(step_.candidates() * count);
  for (std::uint64_t done = 0; done < count; done += block_cells) {
    for (std::uint32_t row = 0; row < step_.candidates(); ++row) {
      std::copy_n(&common_.own[row * block_cells], block_cells, &sums.own[row * count + done]);
      std::copy_n(&common_.next[row * block_cells], block_cells, &sums.next[row * count + done]);
    }
    for (const Input& input : varying_) {
      add_block(input, start_of((first + done) / block_cells, input), sums, done, count);
    }
  }
  return sums;
}

template <typename Word>
auto BucketSum<Word>::describe(Slot slot, const Circuit& circuit, const Shared<Word>& table) const
    -> Input {
  Input input{&table, {}, {0}};
  std::uint64_t next_stride = step_.values;
  bool varies_within_block = false;
  for (std::size_t inward = 0; inward < step_.scope.size(); ++inward) {
    const Rank variable = *(step_.scope.end() - 1 - inward);
    const std::uint32_t size = circuit.sizes[variable];
    const bool is_named = circuit.scope_of(slot).contains(variable);
    const std::uint64_t stride = is_named ? std::exchange(next_stride, next_stride * size) : 0;
    if (inward >= step_.inner_variables) {
      input.outer_strides.push_back(stride);
      continue;
    }
    varies_within_block = varies_within_block || is_named;
    std::vector<std::uint64_t>& offsets = input.inner_offsets;
    const std::size_t known = offsets.size();
    offsets.resize(known * size);
    for (std::size_t cell = known; cell < offsets.size(); ++cell) {
      offsets[cell] = offsets[cell - known] + stride;
    }
  }
  if (!varies_within_block) input.inner_offsets = {};
  return input;
}

template <typename Word>
std::uint64_t BucketSum<Word>::start_of(std::uint64_t block, const Input& input) const {
  std::uint64_t start = 0;
  for (std::size_t outer = 0; outer < outer_sizes_.size(); block /= outer_sizes_[outer++]) {
    start += block % outer_sizes_[outer] * input.outer_strides[outer];
  }
  return start;
}

template <typename Word>
void BucketSum<Word>::add_block(const Input& input, std::uint64_t start, Shared<Word>& target,
                                std::uint64_t first, std::uint64_t row_length) const {
  const std::uint64_t block_cells = step_.block_cells;
  const std::uint64_t* offsets = input.inner_offsets.data();
  for (const auto part : {&Shared<Word>::own, &Shared<Word>::next}) {
    for (std::uint32_t value = 0; value < step_.values; ++value) {
      const Word* source = &(input.table->*part)[start + value];
      Word* row = &(target.*part)[value * row_length + first];
      if (input.inner_offsets.empty()) {
        const Word term = *source;
        for (std::uint64_t cell = 0; cell < block_cells; ++cell) row[cell] += term;
      } else {
        for (std::uint64_t cell = 0; cell < block_cells; ++cell) row[cell] += source[offsets[cell]];
      }
    }
  }
}

template class BucketSum<std::uint32_t>;
template class BucketSum<std::uint64_t>;
template class BucketSum<sharing::Wide>;

}  // namespace asymdpop::secure
