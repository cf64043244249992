#include "common/annealing/schedule.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

namespace asymdpop::annealing {
namespace {

constexpr unsigned kNoiseBits = 12;

// Goes from one figure to another by equal factors.
double on_the_way(double from, double to, double progress) {
  return from * std::pow(to / from, progress);
}

// These are in typical costs. Most of the sweeps are where such costs freeze, and the last few
// settle much smaller ones.
double heat_at(double progress) {
  constexpr double kFrozen = 0.85;
  return progress < kFrozen ? on_the_way(0.24, 0.045, progress / kFrozen)
                            : on_the_way(0.045, 0.008, (progress - kFrozen) / (1 - kFrozen));
}

template <typename Item>
std::vector<Item> in_random_order(std::size_t count, Random& random) {
  std::vector<Item> items(count);
  std::iota(items.begin(), items.end(), 0);
  random.shuffle(items);
  return items;
}

}  // namespace

std::span<const std::uint32_t> Sweep::noise_of(const Move& move, std::uint32_t cell) const {
  constexpr std::uint32_t kGoldenRatio = 0x9e3779b1;
  return std::span(noise).subspan((move.noise_seed + cell * kGoldenRatio) >> (32 - kNoiseBits));
}

Schedule::Schedule(const Shape& shape, SearchSize size, std::uint64_t random_seed)
    : shape_(shape),
      size_(size),
      units_(shape),
      random_(random_seed),
      ties_on_(shape.sizes.size()) {
  std::set<Scope> distinct(shape.functions.begin(), shape.functions.end());
  for (const Shape::Limit& limit : shape.limits) distinct.insert(limit.scope());
  ties_.assign(distinct.begin(), distinct.end());
  std::erase_if(ties_, [](const Scope& tie) { return tie.size() < 2; });
  for (std::size_t tie = 0; tie < ties_.size(); ++tie) {
    for (const Rank variable : ties_[tie]) ties_on_[variable].push_back(tie);
  }
}

// The last sweep has no noise, and mends what it can of the rules.
Sweep Schedule::next_sweep() {
  const double progress = sweeps_made_ / std::max(1.0, size_.sweeps - 2.0);
  const bool is_last = ++sweeps_made_ == size_.sweeps;
  const auto fine = [&](double first, double last, std::uint32_t unit) {
    return static_cast<std::uint32_t>(
        std::lround(unit * (is_last ? Units::kOverwhelming : on_the_way(first, last, progress))));
  };
  Sweep sweep{.waves = next_waves(),
              .fine_per_cell = fine(0.5, 2, units_.cost),
              .fine_per_excess = fine(0.25, 1.25, units_.cost / units_.term),
              .pairing = in_random_order<std::uint32_t>(size_.population, random_)};
  const double heat = is_last ? 0 : units_.cost * heat_at(progress);
  for (std::uint32_t left = (1U << kNoiseBits) + size_.population; left > 0; --left) {
    const double uniform = std::clamp(random_.fraction(), 1e-4, 1 - 1e-4);
    sweep.noise.push_back(std::lround(heat * std::log(-std::log(uniform))));
  }
  return sweep;
}

std::vector<std::vector<Move>> Schedule::next_waves() {
  std::vector<std::vector<Move>> waves;
  std::vector<std::vector<bool>> is_taken;  // Each wave has an entry for each tie.
  for (Scope& block : draw_blocks()) {
    std::vector<std::size_t> ties;
    for (const Rank variable : block) {
      ties.insert(ties.end(), ties_on_[variable].begin(), ties_on_[variable].end());
    }
    const auto has_room = [&ties](const std::vector<bool>& taken) {
      return std::ranges::none_of(ties, [&taken](std::size_t tie) { return taken[tie]; });
    };
    const std::size_t wave = std::ranges::find_if(is_taken, has_room) - is_taken.begin();
    if (wave == waves.size()) {
      waves.emplace_back();
      is_taken.emplace_back(ties_.size());
    }
    for (const std::size_t tie : ties) is_taken[wave][tie] = true;
    waves[wave].push_back(
        {std::move(block), static_cast<std::uint32_t>(random_.below(1ULL << 32))});
  }
  return waves;
}

// A variable's partner comes from one of its ties, each of which is as likely as another.
std::vector<Scope> Schedule::draw_blocks() {
  std::vector<Scope> blocks;
  std::vector<bool> has_moved(shape_.sizes.size());
  for (const Rank variable : in_random_order<Rank>(has_moved.size(), random_)) {
    if (has_moved[variable]) continue;
    has_moved[variable] = true;
    Scope& block = blocks.emplace_back(Scope{variable});
    for (const auto tie : in_random_order<std::size_t>(ties_on_[variable].size(), random_)) {
      std::vector<Rank> partners;
      for (const Rank other : ties_[ties_on_[variable][tie]]) {
        if (has_moved[other] || shape_.cells_of({variable, other}) > size_.pair_cells) continue;
        partners.push_back(other);
      }
      if (partners.empty()) continue;
      const Rank partner = partners[random_.below(partners.size())];
      has_moved[partner] = true;
      block.insert(partner);
      break;
    }
  }
  return blocks;
}

}  // namespace asymdpop::annealing
