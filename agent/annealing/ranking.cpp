#include "agent/annealing/ranking.h"

#include <vector>

#include "common/sharing/minimum.h"
#include "common/sharing/products.h"

namespace asymdpop::annealing {

using sharing::Carry;
using sharing::Member;
using sharing::SharedBits;
using sharing::Task;

Ranked Ranked::only(std::span<const std::uint32_t> chosen) const {
  Ranked part({}, {});
  part.lanes = chosen.size();
  part.words = Words::unset(words.size() / lanes * chosen.size());
  for (std::size_t start = 0, at = 0; start < words.size(); start += lanes) {
    for (const std::uint32_t lane : chosen) {
      part.words.own[at] = words.own[start + lane];
      part.words.next[at++] = words.next[start + lane];
    }
  }
  return part;
}

// It is first + [second is less] * (second - first).
Task<Ranked> better_of(Member& member, const Units& units, Ranked first, Ranked second) {
  const std::size_t lanes = first.lanes;
  Words& gaps = second.words;
  sharing::add(gaps, 0, first.words, 0, gaps.size(), ~0U);
  Words keys = Words::zeros(lanes);
  sharing::add(keys, 0, gaps, gaps.size() - lanes, lanes);
  const SharedBits is_less = co_await is_negative(member, keys, units.sign_bit, Carry::tree);
  const Words takes = co_await to_words(member, is_less, lanes, 1U, kWholeWord);
  sharing::Buffer<std::uint32_t> parts(gaps.size());
  for (std::size_t start = 0; start < parts.size(); start += lanes) {
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      parts[start + lane] =
          sharing::part_of_product<std::uint32_t>({takes, 0}, lane, {gaps, start}, lane);
    }
  }
  gaps = co_await reshare(member, std::move(parts), kWholeWord);
  sharing::add(first.words, 0, gaps, 0, gaps.size());
  co_return std::move(first);
}

// The first half meets the last. A lane in the middle is in both, and so meets itself.
Task<Best> best_of_all(Member& member, const Shape& shape, const Units& units, Ranked bests) {
  while (bests.lanes > 1) {
    std::vector<std::uint32_t> lanes;
    while (lanes.size() < bests.lanes) lanes.push_back(lanes.size());
    const std::size_t half = (bests.lanes + 1) / 2;
    bests = co_await better_of(member, units, bests.only(std::span(lanes).first(half)),
                               bests.only(std::span(lanes).last(half)));
  }
  Words key = Words::zeros(1);
  sharing::add(key, 0, bests.words, bests.words.size() - 1, 1);
  member.add_public(0 - (units.range + 1), key, 0);
  Best best;
  best.is_found = co_await is_negative(member, key, units.sign_bit, Carry::tree);
  // The lowest bits of a word's parts are the parts of its lowest bit.
  for (std::size_t row = 0; const std::size_t values : shape.sizes) {
    SharedBits& bits = best.values.emplace_back(SharedBits::zeros(sharing::elements_for(values)));
    for (std::size_t value = 0; value < values; ++value, ++row) {
      bits.own[value / 64] |= std::uint64_t{bests.words.own[row] & 1} << value % 64;
      bits.next[value / 64] |= std::uint64_t{bests.words.next[row] & 1} << value % 64;
    }
  }
  co_return std::move(best);
}

}  // namespace asymdpop::annealing
