#pragma once

#include <array>

#include "common/sharing/minimum.h"

// What each protocol of this folder takes, for a planner to add up. None of it depends on a secret.
namespace asymdpop::sharing {

// These rates are those of three members that share two cores, and include their arithmetic.
inline constexpr double kSecondsPerByte = 1 / 1.5e8;
inline constexpr double kSecondsPerRound = 2e-4;

struct Traffic {
  double rounds = 0;
  std::array<double, kMembers> bytes{};  // Each member sends this much.
  double messages = 0;                   // This counts one for each link and round that is used.

  // Adds what runs afterwards, `times` in a row.
  void then(const Traffic& later, double times = 1);
  // Adds what runs in the same rounds, `times` side by side.
  void beside(const Traffic& other, double times = 1);
};

// This is also what `agree_on_keys`, `open` and `pick` take for as many bits.
Traffic traffic_of_reshare(double bits);
Traffic traffic_of_is_negative(double count, unsigned sign_bit, Carry carry);
Traffic traffic_of_keep_where(double count, unsigned word_bytes);
Traffic traffic_of_widen(unsigned word_bytes);
Traffic traffic_of_minima(double columns, const Tournament& tournament);
Traffic traffic_of_winner(std::size_t rows, double columns = 1);

}  // namespace asymdpop::sharing
