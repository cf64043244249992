#include "agent/secure/search_size.h"

#include <algorithm>
#include <array>
#include <chrono>

namespace asymdpop::secure {

using sharing::Side;

constexpr std::array kBothSides{Side::previous, Side::next};

template <typename Items>
sharing::Task<std::array<Items, 2>> swap_with_both(sharing::Member& member, Items own) {
  for (const Side side : kBothSides) member.write(side, own);
  co_await member.next_round(sizeof own, sizeof own);
  std::array<Items, 2> theirs;
  for (const Side side : kBothSides) {
    member.read(side, std::as_writable_bytes(std::span(theirs[side == Side::next ? 1 : 0])));
  }
  co_return theirs;
}

// Two rounds take a round trip, however far apart the members began. A short one counts as none, so
// that a search among near members is the same every time.
static sharing::Task<double> measure_latency(sharing::Member& member) {
  using Clock = std::chrono::steady_clock;
  constexpr int kTrials = 8;
  constexpr double kNear = 1e-3;
  std::chrono::duration<double> least = Clock::duration::max();
  for (int trial = 0; trial < kTrials; ++trial) {
    const Clock::time_point began = Clock::now();
    for (int round = 0; round < 2; ++round) co_await swap_with_both(member, std::array<char, 1>());
    least = std::min<std::chrono::duration<double>>(least, Clock::now() - began);
  }
  co_return least.count() / 2 < kNear ? 0 : least.count() / 2;
}

sharing::Task<annealing::SearchForecast> agree_on_search(sharing::Member& member,
                                                         const Shape& shape,
                                                         const wire::SearchTerms& terms,
                                                         double memory) {
  const double latency = co_await measure_latency(member);
  SearchSize size = annealing::fit_search(shape, terms, memory, latency).size;
  const std::array own{size};
  const std::array<std::array<SearchSize, 1>, 2> others = co_await swap_with_both(member, own);
  for (const Side side : kBothSides) {
    const SearchSize other = others[side == Side::next ? 1 : 0][0];
    if (other.population == 0 || other.sweeps < 2)
      throw sharing::BadPiece(side, "its search is empty");
    size = {std::min(size.population, other.population), std::min(size.sweeps, other.sweeps),
            std::min(size.pair_cells, other.pair_cells),
            std::min(size.most_for_tree, other.most_for_tree)};
  }
  co_return annealing::forecast_search(shape, size, latency);
}

}  // namespace asymdpop::secure
