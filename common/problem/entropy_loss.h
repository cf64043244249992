#pragma once

#include <algorithm>
#include <cstdint>

namespace asymdpop {

// The counts behind the paper's entropy loss (Section 5), for one agent or summed over many.
struct EntropyCounts {
  std::uint64_t private_entries = 0;
  std::uint64_t revealed = 0;  // Their owner knows that another agent has learnt these entries.
  std::uint64_t learnt = 0;    // These are others' entries, whose owners cannot know of it.

  EntropyCounts& operator+=(const EntropyCounts& other) {
    private_entries += other.private_entries;
    revealed += other.revealed;
    learnt += other.learnt;
    return *this;
  }

  // Returns the share of the private entries that another agent was told outright.
  double loss() const {
    return std::min(1.0, static_cast<double>(revealed + learnt) /
                             std::max(1.0, static_cast<double>(private_entries)));
  }
};

}  // namespace asymdpop
