#pragma once

#include <cstdint>
#include <span>
#include <utility>

#include "agent/annealing/annealing.h"

// Choosing between assignments, on shares.
namespace asymdpop::annealing {

using Words = sharing::Shared<std::uint32_t>;
inline constexpr unsigned kWholeWord = sizeof(std::uint32_t);

// Some assignments, with a row of keys after the rows of their values. A lower key is better.
struct Ranked {
  Words words;
  std::size_t lanes = 0;

  Ranked(Words values, const Words& keys) : words(std::move(values)), lanes(keys.size()) {
    sharing::append(words, keys);
  }

  Ranked only(std::span<const std::uint32_t> chosen) const;
};

// Chooses lane by lane, and the first where they tie.
sharing::Task<Ranked> better_of(sharing::Member& member, const Units& units, Ranked first,
                                Ranked second);

// A key above the range of costs marks an assignment that breaks a rule.
sharing::Task<Best> best_of_all(sharing::Member& member, const Shape& shape, const Units& units,
                                Ranked bests);

}  // namespace asymdpop::annealing
