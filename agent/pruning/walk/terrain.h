#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "common/base/random.h"
#include "proto/steering.pb.h"

namespace asymdpop::pruning {

// What a root knows of its tree for a walk: each place's number of values, and its neighbours.
class Terrain {
 public:
  // A limit ties variables that are no neighbours. Throws ProtocolError if the places are
  // malformed.
  Terrain(const wire::Task::Walk& task, bool has_limits);

  // Returns the number of places that can be freed.
  std::size_t choices() const { return choices_.size(); }

  // Returns so many rising places, or all. They grow from a random one, and towards those that are
  // tied to many of them.
  std::vector<std::uint32_t> neighbourhood(std::size_t size, Random& random);

  // Each gives places random values: all, or one with its neighbours and some of theirs.
  void shake_all(std::vector<std::uint32_t>& values, Random& random) const;
  void shake_region(std::vector<std::uint32_t>& values, Random& random) const;

  // Gives the place its value, and marks it and its neighbours. Throws ProtocolError if it has no
  // such value.
  void move(std::uint32_t place, std::uint32_t value, std::vector<std::uint32_t>& values,
            std::vector<bool>& is_touched) const;

 private:
  std::uint32_t any_choice(Random& random) const { return choices_[random.below(choices_.size())]; }

  std::vector<std::uint32_t> sizes_;
  std::vector<std::vector<std::uint32_t>> neighbours_;  // They are among the choices.
  std::vector<std::uint32_t> choices_;
  bool has_limits_;
  // While a neighbourhood grows, this counts each place's neighbours in it, or marks it as taken.
  std::vector<std::uint32_t> ties_;
};

}  // namespace asymdpop::pruning
