#include "agent/pruning/search/seen_rows.h"

#include <algorithm>
#include <bit>
#include <utility>

namespace asymdpop::pruning {

SeenRows::SeenRows(std::size_t words, MemoryBudget budget)
    : words_(words), budget_(std::move(budget)) {}

void SeenRows::forget_all() {
  count_ = 0;
  if (++generation_ == 0) free_memory();
}

void SeenRows::free_memory() {
  slots_ = std::vector<std::uint64_t>();
  reservation_.reset();
  capacity_ = count_ = 0;
  generation_ = 1;
}

void SeenRows::expect_rows(std::size_t rows, std::size_t most) {
  // Growing forgets all, so it is done seldom and by much.
  constexpr std::size_t kGrowth = 4;
  const std::size_t wanted =
      std::min(std::bit_ceil(3 * (count_ + rows) / 2), std::bit_floor(std::max(most, rows)));
  if (wanted <= capacity_) return;
  const std::size_t capacity =
      std::max(wanted, std::min(kGrowth * capacity_, std::bit_floor(most)));
  free_memory();
  reservation_ = budget_.reserve(capacity * slot_size(words_) * sizeof(std::uint64_t));
  slots_.resize(capacity * slot_size(words_));
  capacity_ = capacity;
}

std::size_t SeenRows::home_of(const std::uint32_t* words, std::size_t stride,
                              std::uint32_t group) const {
  constexpr std::uint64_t kMultiplier = 0x9e3779b97f4a7c15;
  std::uint64_t hash = group * kMultiplier;
  for (std::size_t word = 0; word < words_; word += 2) {
    hash = (std::rotl(hash, 29) ^ pair_at(words, stride, word)) * kMultiplier;
  }
  return ((hash ^ hash >> 32) * kMultiplier) >> 32 & (capacity_ - 1);
}

SeenRows::Entry SeenRows::find(std::size_t home, const std::uint32_t* words, std::size_t stride,
                               std::uint32_t group) {
  constexpr std::size_t kMostProbes = 3;
  const std::uint64_t mark = std::uint64_t{generation_} << 32 | group;
  std::uint64_t* slot = nullptr;
  for (std::size_t probe = 0; probe < kMostProbes; ++probe) {
    slot = &slots_[((home + probe) & (capacity_ - 1)) * slot_size(words_)];
    if (slot[0] >> 32 != generation_) break;
    bool is_equal = slot[0] == mark;
    for (std::size_t word = 0; word < words_; word += 2) {
      is_equal &= slot[2 + word / 2] == pair_at(words, stride, word);
    }
    if (is_equal) return {slot[1], false};
  }
  slot[0] = mark;
  for (std::size_t word = 0; word < words_; word += 2) {
    slot[2 + word / 2] = pair_at(words, stride, word);
  }
  ++count_;
  return {slot[1], true};
}

}  // namespace asymdpop::pruning
