#pragma once

#include <chrono>
#include <cstdint>
#include <deque>
#include <functional>
#include <optional>
#include <string>
#include <utility>

#include "common/base/text.h"

namespace asymdpop {

// Each answer tells about the costs, so a secure run has this bound unless the agent names one.
inline constexpr std::uint32_t kSecureRoundsPerDay = 24;
inline constexpr std::uint32_t kNoBoundOnRounds = UINT32_MAX;

// Counts the rounds that an agent has taken part in within the last 24 hours.
class RoundAllowance {
 public:
  using Clock = std::chrono::steady_clock;
  using Now = std::function<Clock::time_point()>;

  RoundAllowance(std::optional<std::uint32_t> per_day, Now now)
      : per_day_(per_day), now_(std::move(now)) {}

  void bound_as_secure() { per_day_ = per_day_.value_or(kSecureRoundsPerDay); }

  bool has_room() const {
    return !per_day_ || latest_.size() < *per_day_ ||
           now_() - latest_.front() >= std::chrono::days(1);
  }

  // Says why there is no room.
  std::string refusal() const {
    return "the agent has had the " + plural(per_day_.value(), "round") +
           " within a day that it allows; wait, or restart it with more 'rounds_per_day'";
  }

  void count() {
    if (per_day_ == kNoBoundOnRounds) return;
    latest_.push_back(now_());
    if (latest_.size() > per_day_.value_or(kSecureRoundsPerDay)) latest_.pop_front();
  }

 private:
  std::optional<std::uint32_t> per_day_;
  Now now_;
  std::deque<Clock::time_point> latest_;
};

}  // namespace asymdpop
