#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <vector>

#include "agent/pruning/limits.h"
#include "proto/pruning.pb.h"

namespace asymdpop::pruning {

// How a tree's tables count: an assignment costs `offset` and a `scale`th of what they add up to,
// once the prices that they include are taken out again.
struct Units {
  Cost offset = 0;
  Cost scale = 1;
  std::vector<Cost> prices;  // Each limit has one.
};

// The root's part in smoothed diffusion. It lowers the heat from sweep to sweep, moves each limit's
// price by how far the limit is passed, and gives up if the bound would be no better.
class Cooling {
 public:
  struct Start {
    Cost bound = 0;  // The present tables give this.
    Cost cost = kForbidden;
    bool always = false;
    std::vector<SumRange> sums;
    std::vector<bool> priced_limits;
  };

  explicit Cooling(Start start) : start_(std::move(start)), limits_(start_.sums.size()) {}

  wire::Smooth first_request() const { return request(); }
  // Returns nothing once it is over.
  std::optional<wire::Smooth> next_request(const wire::Beliefs& beliefs);

  // Once it is over, this is set if the functions have changed.
  const std::optional<Units>& result() const { return result_; }

 private:
  struct Limit {
    double price = 0;
    double last_move = 0;
  };

  wire::Smooth request() const;
  bool take_survey(const wire::Beliefs& survey);
  double with_prices(double above_offsets) const;
  void move_prices(const wire::Beliefs& beliefs);
  wire::Smooth last_request();

  Start start_;
  std::vector<Limit> limits_;
  wire::Beliefs survey_;
  unsigned sweeps_ = 0;
  double gap_ = 0;  // This is about how far the bound could rise.
  double heat_ = 0;
  double last_bound_ = -std::numeric_limits<double>::infinity();
  std::optional<Units> result_;
};

}  // namespace asymdpop::pruning
