#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#include "common/table/memory_budget.h"

namespace asymdpop::pruning {

// Remembers a number for each row of values and group. It is a cache: when it is crowded or grows,
// it forgets rows, which costs the search time but never an answer.
class SeenRows {
 public:
  SeenRows(std::size_t words, MemoryBudget budget);

  void forget_all();
  void free_memory();
  // Makes room for `rows` more, as far as `most` allows.
  void expect_rows(std::size_t rows, std::size_t most);
  // Finds or adds each of `count` rows, and calls `take` with its position, its number, and whether
  // it is new. `words` is laid out as in wire::Candidates. Requires room.
  template <typename GroupOf, typename Take>
  void look_up(const std::uint32_t* words, std::uint32_t count, GroupOf group_of, Take take) {
    // Most slots are not in the cache, so they are fetched well before they are needed.
    constexpr std::uint32_t kAhead = 16;
    std::array<std::size_t, kAhead> homes{};
    for (std::uint32_t row = 0; row < count + kAhead; ++row) {
      std::size_t& home = homes[row % kAhead];
      if (const std::uint32_t due = row - kAhead; row >= kAhead) {
        const Entry entry = find(home, words + due, count, group_of(due));
        take(due, entry.number, entry.is_new);
      }
      if (row >= count) continue;
      home = home_of(words + row, count, group_of(row));
      __builtin_prefetch(&slots_[home * slot_size(words_)]);
    }
  }

 private:
  struct Entry {
    std::uint64_t& number;
    bool is_new;
  };

  // A slot has the generation and the group, then the number, then two words in each of the rest.
  static std::size_t slot_size(std::size_t words) { return 2 + (words + 1) / 2; }

  std::uint64_t pair_at(const std::uint32_t* words, std::size_t stride, std::size_t word) const {
    const std::uint64_t second = word + 1 < words_ ? words[(word + 1) * stride] : 0;
    return words[word * stride] | second << 32;
  }
  std::size_t home_of(const std::uint32_t* words, std::size_t stride, std::uint32_t group) const;
  Entry find(std::size_t home, const std::uint32_t* words, std::size_t stride, std::uint32_t group);

  std::size_t words_;
  MemoryBudget budget_;
  std::shared_ptr<void> reservation_;
  std::vector<std::uint64_t> slots_;
  std::size_t capacity_ = 0;
  std::size_t count_ = 0;
  std::uint32_t generation_ = 1;  // A slot of any other is free.
};

}  // namespace asymdpop::pruning
