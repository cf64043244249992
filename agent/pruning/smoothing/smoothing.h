#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "agent/pruning/factors.h"
#include "proto/pruning.pb.h"

namespace asymdpop::pruning {

// One bucket's part in smoothed diffusion. Plain diffusion moves only least costs, and stalls where
// several values tie for them. This moves soft minima, -heat * log(sum(exp(-cost / heat))). As the
// heat falls, it comes to the bound of the problem's linear programme.
//
// On the way down, each variable makes all functions on it have the same soft minima. On the way
// up, they say what theirs have become. All is in floating point until the last sweep, in which the
// shifts are rounded so that they add up to exactly nothing.
class Smoothing {
 public:
  // `shape` must outlive it.
  Smoothing(const BucketShape& shape, std::vector<Factor> factors, const NodeSetup& setup);

  // Returns the request for each child. It throws ProtocolError if the message is malformed, as
  // does `take_answer`.
  std::vector<wire::Smooth> take_request(wire::Smooth request);
  void take_answer(std::size_t child, const wire::Beliefs& beliefs);
  wire::Beliefs give_answer();

  // After the last sweep, this has the functions as they are now.
  std::optional<std::vector<Table>>& result() { return result_; }

 private:
  using Values = std::vector<double>;

  struct Shifted {
    Factor factor;
    Values costs;
    std::vector<Values> weights;  // There is a table for each term.
    // Each dimension has what is added to its values, and the soft minima that it last gave.
    std::vector<Values> shifts;
    std::vector<Values> minima;
  };

  struct Pool {
    Values minima;
    std::uint32_t users = 0;
  };

  // Returns the cells with their shifts and prices, until the next call.
  std::span<double> cells_of(const Shifted& shifted);
  void move_to(std::span<const double> target, Shifted& shifted, std::size_t axis) const;
  Values even_out_own_variable();
  void describe(const Shifted& shifted, std::span<double> cells, double sharers);
  void survey(const Factor& factor);
  void round_off();

  const BucketShape& shape_;
  NodeSetup setup_;
  std::shared_ptr<void> reservation_;
  std::vector<Shifted> functions_;
  std::vector<Pool> pools_;  // Each variable of the context has one, and then its own.
  wire::Smooth request_;
  wire::Beliefs answer_;
  Values scratch_;
  std::optional<std::vector<Table>> result_;
};

}  // namespace asymdpop::pruning
