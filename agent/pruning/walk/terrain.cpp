#include "agent/pruning/walk/terrain.h"

#include <algorithm>
#include <utility>

#include "agent/pruning/walk/beam.h"
#include "common/base/error.h"

namespace asymdpop::pruning {

Terrain::Terrain(const wire::Task::Walk& task, bool has_limits)
    : neighbours_(task.places_size()), has_limits_(has_limits), ties_(task.places_size()) {
  for (const wire::Task::Walk::Place& place : task.places()) sizes_.push_back(place.values());
  const auto is_choice = [this](std::uint32_t place) {
    expect(place < sizes_.size() && sizes_[place] > 0, "a place is out of range, or has no value");
    return sizes_[place] > 1 && std::in_range<BeamValue>(sizes_[place]);
  };
  for (std::uint32_t place = 0; place < sizes_.size(); ++place) {
    if (is_choice(place)) choices_.push_back(place);
    std::ranges::copy_if(task.places(static_cast<int>(place)).neighbours(),
                         std::back_inserter(neighbours_[place]), is_choice);
  }
}

std::vector<std::uint32_t> Terrain::neighbourhood(std::size_t size, Random& random) {
  constexpr std::uint32_t kTaken = UINT32_MAX;
  constexpr double kChanceOfLeap = 0.3;
  if (size >= choices_.size()) return choices_;
  std::vector<std::uint32_t> taken;
  std::vector<std::uint32_t> border;  // A place is here once for each of its ties.
  const auto draw = [&] {
    while (!border.empty()) {
      std::uint32_t& drawn = border[random.below(border.size())];
      if (ties_[drawn] != kTaken) return drawn;
      drawn = border.back();
      border.pop_back();
    }
    return any_choice(random);
  };
  while (taken.size() < size) {
    const std::uint32_t one = draw();
    const std::uint32_t other = draw();
    std::uint32_t next = ties_[other] > ties_[one] ? other : one;
    if (has_limits_ && random.chance(kChanceOfLeap)) next = any_choice(random);
    while (ties_[next] == kTaken) next = any_choice(random);
    ties_[taken.emplace_back(next)] = kTaken;
    for (const std::uint32_t neighbour : neighbours_[next]) {
      if (ties_[neighbour] != kTaken) ++ties_[border.emplace_back(neighbour)];
    }
  }
  for (const std::uint32_t place : border) ties_[place] = 0;
  for (const std::uint32_t place : taken) ties_[place] = 0;
  std::ranges::sort(taken);
  return taken;
}

void Terrain::shake_all(std::vector<std::uint32_t>& values, Random& random) const {
  for (const std::uint32_t place : choices_) values[place] = random.below(sizes_[place]);
}

void Terrain::shake_region(std::vector<std::uint32_t>& values, Random& random) const {
  constexpr double kChanceToSpread = 0.25;
  constexpr int kCentresUnderLimits = 4;
  const auto shake = [&](std::uint32_t place) { values[place] = random.below(sizes_[place]); };
  for (int left = has_limits_ ? kCentresUnderLimits : 1; left > 0 && !choices_.empty(); --left) {
    const std::uint32_t centre = any_choice(random);
    shake(centre);
    for (const std::uint32_t neighbour : neighbours_[centre]) {
      shake(neighbour);
      if (random.chance(kChanceToSpread)) std::ranges::for_each(neighbours_[neighbour], shake);
    }
  }
}

void Terrain::move(std::uint32_t place, std::uint32_t value, std::vector<std::uint32_t>& values,
                   std::vector<bool>& is_touched) const {
  expect(value < sizes_[place], "it assigns a value outside a domain");
  values[place] = value;
  is_touched[place] = true;
  for (const std::uint32_t neighbour : neighbours_[place]) is_touched[neighbour] = true;
}

}  // namespace asymdpop::pruning
