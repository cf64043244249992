#include "agent/secure/bucket_sum.h"

#include <algorithm>
#include <utility>

// The step's variable has the highest rank in each input, so its values lie side by side there.
namespace asymdpop::secure {

using sharing::Shared;

template <typename Word>
BucketSum<Word>::BucketSum(const Circuit& circuit, const Circuit::Step& step, std::uint32_t rows)
    : circuit_(circuit),
      step_(step),
      rows_(rows),
      common_(Shared<Word>::zeros(rows * step.block_cells)) {
  for (const Rank* outer = step.scope.end() - step.inner_variables; outer != step.scope.begin();) {
    outer_sizes_.push_back(circuit.sizes[*--outer]);
  }
}

template <typename Word>
void BucketSum<Word>::add(const Scope& scope, const Shared<Word>& table) {
  Input input = describe(scope, table);
  if (std::ranges::all_of(input.outer_strides, [](std::uint64_t stride) { return stride == 0; })) {
    return add_block(input, 0, common_, 0, step_.block_cells);
  }
  (input.inner_offsets.empty() ? level_ : varying_).push_back(std::move(input));
}

template <typename Word>
Shared<Word> BucketSum<Word>::rows(std::uint64_t first, std::uint64_t count) const {
  const std::uint64_t block_cells = step_.block_cells;
  auto sums = Shared<Word>::unset(rows_ * count);
  for (std::uint64_t done = 0; done < count; done += block_cells) {
    auto levels = Shared<Word>::zeros(rows_);
    for (const Input& input : level_) {
      const std::uint64_t start = start_of((first + done) / block_cells, input);
      for (std::uint32_t value = 0; value < step_.values; ++value) {
        sharing::add(levels, value, *input.table, start + value * input.value_stride, 1);
      }
    }
    for (const auto part : {&Shared<Word>::own, &Shared<Word>::next}) {
      for (std::uint32_t row = 0; row < rows_; ++row) {
        const Word* common = &(common_.*part)[row * block_cells];
        std::transform(common, common + block_cells, &(sums.*part)[row * count + done],
                       [level = (levels.*part)[row]](Word sum) { return sum + level; });
      }
    }
    for (const Input& input : varying_) {
      add_block(input, start_of((first + done) / block_cells, input), sums, done, count);
    }
  }
  return sums;
}

template <typename Word>
auto BucketSum<Word>::describe(const Scope& scope, const Shared<Word>& table) const -> Input {
  const bool has_variable = scope.contains(step_.variable);
  Input input{&table, has_variable ? 1U : 0U, {}, {0}};
  std::uint64_t next_stride = has_variable ? step_.values : 1;
  bool varies_within_block = false;
  for (std::size_t inward = 0; inward < step_.scope.size(); ++inward) {
    const Rank variable = *(step_.scope.end() - 1 - inward);
    const std::uint32_t size = circuit_.sizes[variable];
    const bool is_named = scope.contains(variable);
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
      const Word* source = &(input.table->*part)[start + value * input.value_stride];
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
